using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>A buffer that a caller has won and not yet handed out, with the stamp of its coming reference. Default means none.</summary>
internal readonly struct Claim(BufferCell buffer, long stamp)
{
    public readonly BufferCell? Buffer = buffer;
    public readonly long Stamp = stamp;

    public static Claim Detached(BufferCell buffer) =>
        new(buffer, (Volatile.Read(ref buffer.State) & CellState.StampMask) | CellState.SlowRelease);

    /// <summary>
    /// Makes the buffer fresh and issues its first reference. With constant features, the steps that are off compile to nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BufferRef HandOut(Features features, Window window, CallSite site = default)
    {
        BufferCell buffer = Buffer!;
        if (CheckedMode.IsEnabled) return CheckedHandOut.Issue(this, window, site, lifetime: null);

        buffer.Window.Restore(window);
        if ((features & Features.Header) != 0) buffer.Header!.Clear();
        if ((features & Features.TrackLeaks) != 0) buffer.Leak!.Record(Stamp, site);
        if ((features & Features.ZeroOnAcquire) != 0) Zeroer.Prepare(buffer, Stamp);
        return new BufferRef(buffer, (features & Features.ZeroOnRelease) != 0 ? Stamp | CellState.SlowRelease : Stamp);
    }

    /// <summary>Returns the buffer unused.</summary>
    public void GiveBack() => Buffer!.TryEnd(Stamp, evenIfMapped: true);

    /// <summary>Returns the buffer unused, while an exception that a callback's must not replace is on its way to the caller.</summary>
    public void GiveBackUnobserved()
    {
        try
        {
            GiveBack();
        }
        catch (Exception error)
        {
            Unobserved.Report(Buffer!.Owner.Name, "take back a buffer that was not handed out", error);
        }
    }
}
