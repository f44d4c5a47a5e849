namespace AllocGen;

/// <summary>How a hand-out begins and ends in checked mode. No buffer has a seat there, so nothing else can touch its state.</summary>
internal static class CheckedHandOut
{
    private static readonly Action<object> s_return = static buffer => Return((BufferCell)buffer);

    /// <summary>Does what <see cref="Claim.HandOut"/> does, and checks that nobody wrote to the buffer while it was free.</summary>
    /// <param name="claim">The buffer, which goes back if this throws.</param>
    /// <param name="window">The first reference's window.</param>
    /// <param name="site">The caller as the compiler gave it, if it did.</param>
    /// <param name="lifetime">The record of a request that had to wait, and so was made on another stack.</param>
    public static BufferRef Issue(Claim claim, Window window, CallSite site, Lifetime? lifetime)
    {
        BufferCell buffer = claim.Buffer!;
        TracedCell cell;
        LeakRecord record;
        try
        {
            cell = new TracedCell();
            record = buffer.Leak ??= new LeakRecord();
            lifetime ??= new Lifetime(buffer.Owner.Name);
            if (record.Lifetime is { } last && MayTouch(buffer)) Verify(buffer, last);
            lifetime.Begin();
            Refresh(buffer, window);
        }
        catch
        {
            lifetime?.Abandon();
            claim.GiveBackUnobserved();
            throw;
        }

        record.Lifetime = lifetime;
        record.Record(claim.Stamp, site.File is null ? lifetime.Acquired.Site : site);

        // The buffer's own cell ends unused, and leaves the group's one count to the traced cell.
        Volatile.Write(ref buffer.State, buffer.State | CellState.Ended | CellState.Counted);
        return cell.Issue(buffer, window);
    }

    /// <summary>Called after the last reference. A buffer that is pinned stays out until it is unpinned.</summary>
    public static void End(BufferCell buffer, CallTrace released)
    {
        if (buffer.Leak?.Lifetime is { } lifetime)
        {
            lifetime.End(released, s_return, buffer);
        }
        else
        {
            buffer.Return();
        }
    }

    /// <summary>Other people's memory is left alone, and so is a device's, where a map has effects of its own.</summary>
    private static bool MayTouch(BufferCell buffer) => buffer.Kind == 0 && buffer.Block is not (WrappedMemory or WrappedAddress);

    private static Span<byte> BytesOf(BufferCell buffer) => buffer.Slice(new Window(0, buffer.Capacity));

    private static void Verify(BufferCell buffer, Lifetime last)
    {
        BufferLayout layout = buffer.Owner.Layout;
        byte expected = (layout.Zero & Zeroing.OnRelease) == 0 ? Poison.FreedByte : (byte)0;
        Span<byte> bytes = BytesOf(buffer);
        int offset = Poison.FindWrite(bytes, expected);
        if (offset < 0) return;

        BufferException error = Errors.Corrupted(last, offset, layout.Prefix, bytes[offset]);
        bytes.Fill(expected);
        throw error;
    }

    private static void Refresh(BufferCell buffer, Window window)
    {
        buffer.Window = window;
        buffer.Header?.Clear();
        if (MayTouch(buffer)) Poison.Fresh(BytesOf(buffer));
        Zeroer.ClearFresh(buffer);
    }

    private static void Return(BufferCell buffer)
    {
        if (MayTouch(buffer)) Poison.Freed(BytesOf(buffer));
        buffer.Return();
    }
}
