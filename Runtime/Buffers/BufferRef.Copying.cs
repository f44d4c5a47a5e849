namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>Copies the window and the header to a new buffer with the same layout. It never waits.</summary>
    /// <returns>The only reference to the copy.</returns>
    public BufferRef Copy() => Copy(0, Length);

    /// <summary>Copies part of the window, and the header, to a new buffer with the same layout. It never waits.</summary>
    /// <param name="offset">Where the part starts in this window.</param>
    /// <param name="length">The bytes in the part.</param>
    /// <returns>The only reference to the copy.</returns>
    public BufferRef Copy(int offset, int length)
    {
        CheckPart(offset, length, Length);
        return CopyOf(offset, length, next: default, out _);
    }

    /// <summary>Joins this window and another: without copying if it <see cref="IsAdjacentTo"/> this one, and otherwise in a copy with this one's header.</summary>
    /// <param name="next">The bytes that follow. Both references stay alive.</param>
    /// <returns>A reference that must be released in its turn.</returns>
    public BufferRef Concat(BufferRef next)
    {
        if (IsAdjacentTo(next)) return Cell.AddReference(_stamp, new Window(Offset, Length + next.Length));
        if (Buffer.Owner.Layout.CapacityFor(Length) + next.Length > int.MaxValue)
        {
            throw new ArgumentOutOfRangeException(nameof(next), $"A BufferRef or Sample cannot join {Length} and {next.Length} bytes: a buffer holds at most {int.MaxValue}. Keep them apart.");
        }

        return CopyOf(0, Length, next, out _);
    }

    /// <summary>Ends this reference and returns a writable one: to the same buffer if this one <see cref="IsWritable"/>, and otherwise to a copy.</summary>
    /// <returns>The reference to use from now on. If the call throws, this one is still alive.</returns>
    public BufferRef MakeWritable()
    {
        BufferCell buffer = Buffer;
        if (_cell!.HasOpenMaps) throw IsAlive ? Errors.EndedWhileMapped(buffer) : Errors.Stale(_cell);
        if (!buffer.IsWritable) return ReplaceWithCopy();

        BufferRef moved = Move();
        if (buffer.ConfirmSoleReference()) return moved;

        // An AddRef raced with this call and came first.
        using (moved) return moved.ReplaceWithCopy();
    }

    private BufferRef ReplaceWithCopy()
    {
        BufferRef copy = default;
        try
        {
            // Another thread may end this reference at any time, so the bytes are read through one that it cannot end.
            using BufferRef source = AddRef();
            copy = source.CopyOf(0, source.Length, next: default, out bool overflowed);
            Release();
            Telemetry.CopiedOnWrite(source.Buffer.Owner.Name, overflowed);
        }
        catch
        {
            copy.Dispose();
            throw;
        }

        return copy;
    }

    private BufferRef CopyOf(int offset, int length, BufferRef next, out bool overflowed)
    {
        BufferCell origin = CheckCopyable();
        int more = 0;
        if (!next.IsDefault)
        {
            next.CheckCopyable();
            more = next.Length;
        }

        BufferRef copy = origin.Owner.AcquireForCopy(length + more, out overflowed);
        try
        {
            origin.Header?.CopyTo(copy.Buffer.Header!);
            CopyTo(offset, length, copy, 0);
            next.CopyTo(0, more, copy, length);
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private BufferCell CheckCopyable()
    {
        BufferCell buffer = Buffer;
        return buffer.Admits(MapMode.Read) ? buffer : throw Errors.MapConflict(buffer, MapMode.Read);
    }

    private void CopyTo(int offset, int length, BufferRef target, int targetOffset)
    {
        if (length == 0) return;
        MemoryBlock from = Locate(out int fromStart), to = target.Locate(out int toStart);

        // What was written through a map that is still open may not have reached the device, where the block's own routine would look.
        if (!(from.IsMapOnly && Buffer.IsMappedForWriting) && from.TryTransfer(fromStart + offset, to, toStart + targetOffset, length)) return;

        // The target is mapped for reading too, or a device could discard the bytes that were zeroed around the window.
        using ReadMap read = from.IsMapOnly ? MapRead() : default;
        using WriteMap write = to.IsMapOnly ? target.MapReadWrite() : default;
        ReadOnlySpan<byte> bytes = from.IsMapOnly ? read.Span : Span;
        bytes.Slice(offset, length).CopyTo((to.IsMapOnly ? write.Span : target.WritableSpan)[targetOffset..]);
    }
}
