using System.Numerics;
using System.Runtime.CompilerServices;

namespace AllocGen;

// A buffer counts its references in two words. The first reference and the share cells are the *group*, with a flag each in State.
// Extra cells are counted in _counts, where the whole group counts as one.
internal partial class BufferCell
{
    private const long CountMask = int.MaxValue;
    private const long MaxCount = CountMask - CellState.ShareCount;
    private const long Generation = 1L << 32;

    // The count, and a generation that fails the swap of an AddRef whose reference has ended since it looked.
    // It rests at one, and is touched only while State says Counted. Read with acquire, changed by interlocked operations.
    private long _counts = 1;

    // The array and each cell are published by a swap before that cell's flag is first set, and never replaced.
    private ShareCell?[]? _shares;

    public int ReferenceCount
    {
        get
        {
            int group = SizeOfGroup(Volatile.Read(ref State));
            return (int)(ReadCounts() & CountMask) + Math.Max(group - 1, 0);
        }
    }

    public long ReadCounts() => Volatile.Read(ref _counts);

    public bool TryCountUp(long counts) => (counts & CountMask) < MaxCount
        ? Atomics.TrySwap(ref _counts, counts, counts + 1)
        : throw Errors.TooManyReferences(this);

    /// <summary>Returns whether that was the last reference.</summary>
    public bool CountDown()
    {
        long counts = Atomics.Add(ref _counts, -1);
        if ((counts & CountMask) != 0) return false;
        Volatile.Write(ref _counts, unchecked(counts + Generation + 1));
        return true;
    }

    /// <summary>
    /// Returns whether the caller's reference is the only one, and if so fails every AddRef still under way on one that has ended.
    /// </summary>
    public bool ConfirmSole()
    {
        long state = Volatile.Read(ref State);
        if (SizeOfGroup(state) > 1) return false;
        if ((state & CellState.Counted) == 0) return true;

        for (long counts = ReadCounts(); (counts & CountMask) == 1; counts = ReadCounts())
        {
            if (Atomics.TrySwap(ref _counts, counts, unchecked(counts + Generation))) return true;
        }

        return false;
    }

    public bool ConfirmWritable() => !IsReadOnly && ConfirmSole();

    /// <summary>
    /// Issues a share cell for the first reference, in one swap from the state in which it was seen alive. Default means try again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BufferRef TryShare(long state, Window window)
    {
        int index = FirstFreeShare(state);
        return Volatile.Read(ref _shares) is { } shares
            && (uint)index < (uint)shares.Length
            && Volatile.Read(ref shares[index]) is { } share
            && Atomics.TrySwap(ref State, state, state | share.Flag)
            ? share.Issue(window, state & CellState.KindMask)
            : default;
    }

    public sealed override bool TryChange(long state, long next) => TryShrinkGroup(state, next);

    /// <summary>Swaps in a state in which a member may have left the group. The last to leave gives up the group's hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryShrinkGroup(long state, long next)
    {
        if ((next & (CellState.Ended | CellState.Mapped | CellState.ShareMask)) != CellState.Ended)
        {
            return Atomics.TrySwap(ref State, state, next);
        }

        return (state & (CellState.Counted | CellState.Detached)) == 0 && !_scrubs
            ? Atomics.TrySwap(ref State, state, CellState.FreedInSeat(state))
            : TryEndGroup(state, next);
    }

    protected override BufferRef TryAddReference(long stamp, Window window, long unless)
    {
        long state = Volatile.Read(ref State);
        if (!CellState.Matches(state, stamp, CellState.AliveMask | unless)) return default;

        int index = FirstFreeShare(state);
        if (index >= CellState.ShareCount) return base.TryAddReference(stamp, window, unless);
        if (Volatile.Read(ref _shares) is null) Interlocked.CompareExchange(ref _shares, new ShareCell?[CellState.ShareCount], null);
        if (Volatile.Read(ref _shares![index]) is null) Interlocked.CompareExchange(ref _shares[index], new ShareCell(this, index), null);
        return TryShare(state, window);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstFreeShare(long state) => BitOperations.TrailingZeroCount(~(state >> CellState.FirstShareBit));

    private static int SizeOfGroup(long state) => (HasLetGo(state) ? 0 : 1) + BitOperations.PopCount((uint)(state & CellState.ShareMask));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryEndGroup(long state, long next)
    {
        if (!Atomics.TrySwap(ref State, state, next)) return false;
        if ((state & CellState.Counted) == 0 || CountDown()) Return();
        return true;
    }
}
