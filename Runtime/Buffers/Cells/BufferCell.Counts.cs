namespace AllocGen;

internal partial class BufferCell
{
    private const long ReferenceMask = int.MaxValue;
    private const long WriteLocked = 1L << 31;
    private const long Generation = 1L << 32;

    // The number of references, the WriteLocked flag, and a generation that fails the swap of an AddRef whose reference has ended since it looked.
    // It rests at one reference, and a hand-out that is never shared never touches it. Read with acquire, changed by interlocked operations.
    private long _counts = 1;

    public int ReferenceCount => (int)(ReadCounts() & ReferenceMask);

    public long ReadCounts() => Volatile.Read(ref _counts);

    public bool TryAddReference(long counts)
    {
        if ((counts & WriteLocked) != 0) throw Errors.SharedWhileMapped(this);
        if ((counts & ReferenceMask) == ReferenceMask) throw Errors.TooManyReferences(this);
        return Owner.Atomics.TrySwap(ref _counts, counts, counts + 1);
    }

    /// <summary>Returns whether that was the last reference.</summary>
    public bool DropReference()
    {
        long counts = Owner.Atomics.Add(ref _counts, -1);
        if ((counts & ReferenceMask) != 0) return false;
        Volatile.Write(ref _counts, counts + Generation + 1);
        return true;
    }

    /// <summary>Returns whether a reference that was just moved is the only one, and if so fails every AddRef still under way on its predecessor.</summary>
    public bool ConfirmSoleReference() => (Volatile.Read(ref State) & (CellState.Counted | CellState.Ended)) == 0 || TryChangeIfSole(Generation);

    /// <summary>Stops the buffer from gaining references, if it has just one.</summary>
    public bool TryLockForWriting() => TryChangeIfSole(WriteLocked);

    public void UnlockForWriting() => Owner.Atomics.Add(ref _counts, -WriteLocked);

    private bool TryChangeIfSole(long amount)
    {
        while (true)
        {
            long counts = ReadCounts();
            if ((counts & ReferenceMask) != 1) return false;
            if (Owner.Atomics.TrySwap(ref _counts, counts, counts + amount)) return true;
        }
    }
}
