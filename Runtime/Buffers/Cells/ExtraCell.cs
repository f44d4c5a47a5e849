namespace AllocGen;

/// <summary>The cell of a reference for which the buffer has none of its own. The buffer counts it in a second word.</summary>
internal abstract class ExtraCell : Cell
{
    protected ExtraCell() => State = CellState.Seed() | CellState.Counted | CellState.Ended;

    /// <summary>Finds or makes a cell, which the caller must issue or recycle.</summary>
    public static ExtraCell Take() => CheckedMode.IsEnabled ? new TracedCell() : ThreadCell.TakeFromHome();

    /// <summary>Makes a reference out of a hold on the buffer that the caller has counted.</summary>
    public virtual BufferRef Issue(BufferCell buffer, Window window)
    {
        long stamp = CellState.FreedInSeat(State);
        Buffer = buffer;
        Window = window;
        Atomics = buffer.Atomics;
        Volatile.Write(ref State, stamp | CellState.Counted | buffer.Kind);
        return new BufferRef(this, stamp | CellState.SlowRelease);
    }

    /// <summary>Lets go of the buffer, and makes the cell available. It cannot fail.</summary>
    public virtual void Recycle() => Buffer = null;

    public sealed override bool TryChange(long state, long next)
    {
        if (!Atomics.TrySwap(ref State, state, next)) return false;
        if (!HasLetGo(next)) return true;

        BufferCell buffer = Buffer!;
        Recycle();
        if (buffer.CountDown()) Return(buffer);
        return true;
    }

    /// <summary>Called if this was the buffer's last reference.</summary>
    protected virtual void Return(BufferCell buffer) => buffer.Return();
}
