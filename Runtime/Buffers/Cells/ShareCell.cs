using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The cell of a reference made from a buffer's first one. It belongs to that buffer, whose state has a flag for it.</summary>
internal sealed class ShareCell : Cell
{
    public readonly long Flag;

    public ShareCell(BufferCell buffer, int index)
    {
        Buffer = buffer;
        Atomics = buffer.Atomics;
        Flag = 1L << (CellState.FirstShareBit + index);
        State = CellState.Seed() | CellState.Counted | CellState.Ended;
    }

    /// <summary>Called by whoever has just set the cell's flag.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BufferRef Issue(Window window, long kind)
    {
        long stamp = CellState.FreedInSeat(State);
        Window = window;
        Volatile.Write(ref State, stamp | CellState.Counted | kind);
        return new BufferRef(this, stamp | CellState.SlowRelease);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool TryChange(long state, long next)
    {
        if (!Atomics.TrySwap(ref State, state, next)) return false;
        if (!HasLetGo(next)) return true;

        BufferCell buffer = Buffer!;
        long group;
        do
        {
            group = Volatile.Read(ref buffer.State);
        }
        while (!buffer.TryShrinkGroup(group, group & ~Flag));
        return true;
    }
}
