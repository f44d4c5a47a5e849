using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The maps of one reference, and the gate that guards them. It is also the slot of the first map.</summary>
/// <remarks>
/// A write map needs the only reference and bars new ones, so maps of different references never conflict, and need no shared lock.
/// </remarks>
internal sealed class CellMaps(Cell cell) : MapSlot(cell)
{
    // Odd while maps are open and nobody holds the gate, which a swap then takes. With no map open, it goes to whoever sets Mapped in the
    // cell's state. It only grows, and is read before the caller's identity is checked, so a stale caller can never take it.
    private long _gate;

    // Guarded by the gate.
    private int _open;
    private MapSlot? _spares;
    private volatile MapMode _mode;

    /// <summary>The outermost map's mode, or 0. Direct access reads it without the gate.</summary>
    public MapMode Mode => _mode;

    /// <summary>The usual map, which nothing can refuse: the reference's first, on memory that needs no hook.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryOpenFirst(long state, MapMode mode, out MapHandle map)
    {
        map = default;
        if (!Cell.Atomics.TrySwap(ref Cell.State, state, state | CellState.Mapped)) return false;
        _mode = mode;
        _open = 1;
        map = OpenSlot();
        Volatile.Write(ref _gate, _gate + 1);
        return true;
    }

    /// <summary>Opens any map. If it is refused, this throws, or returns default when quiet.</summary>
    public MapHandle Open(long stamp, MapMode mode, bool quiet)
    {
        Enter(stamp);
        BufferCell buffer = Cell.Buffer!;
        bool writable;
        try
        {
            writable = mode == MapMode.Read || buffer.ConfirmWritable();
            if (writable && Cell.Admits(mode)) return Add(buffer, mode);
        }
        finally
        {
            Leave();
        }

        return quiet ? default : throw (writable ? Errors.MapConflict(buffer, mode) : Errors.NotWritable(buffer));
    }

    /// <summary>Closes a map, or returns false if it is closed already.</summary>
    public bool TryClose(MapSlot slot, long mapStamp)
    {
        long gate = Volatile.Read(ref _gate);
        if (Volatile.Read(ref slot.Stamp) != mapStamp) return false;
        if (!TryTake(gate) && !TryTakeToClose(slot, mapStamp)) return false;

        Volatile.Write(ref slot.Stamp, unchecked(mapStamp + 1));
        if (slot != this) (slot.NextSpare, _spares) = (_spares, slot);
        if (--_open == 0 && Cell.Buffer!.NeedsMapping)
        {
            UnmapAndLeave();
        }
        else
        {
            Leave();
        }

        return true;
    }

    /// <summary>Takes the gate of a live reference that has maps open, or returns false once it has none or has ended.</summary>
    public bool TryJoin(long stamp)
    {
        while (TryAwaitOpenMaps(stamp, out long gate, out _))
        {
            if (TryTake(gate)) return true;
        }

        return false;
    }

    /// <summary>Waits for a map that is being opened or closed, which may come to nothing. Throws if the reference then has one.</summary>
    public long ReadUnmappedState(long stamp) =>
        TryAwaitOpenMaps(stamp, out _, out long state) ? throw Errors.EndedWhileMapped(Cell.Buffer) : state;

    /// <summary>Gives up the gate. After the last map of a reference that has ended, that may return the buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leave()
    {
        if (_open > 0)
        {
            Volatile.Write(ref _gate, _gate + 1);
            return;
        }

        _mode = 0;
        Cell cell = Cell;
        long state;
        do
        {
            state = Volatile.Read(ref cell.State);
        }
        while ((state & CellState.Ended) == 0
            ? !cell.Atomics.TrySwap(ref cell.State, state, state & ~CellState.Mapped)
            : !cell.TryChange(state, state & ~CellState.Mapped));
    }

    private void Enter(long stamp)
    {
        while (!TryJoin(stamp))
        {
            long state = Volatile.Read(ref Cell.State);
            if (!CellState.IsAlive(state, stamp)) throw Errors.Stale(Cell);
            if ((state & CellState.Mapped) == 0 && Cell.Atomics.TrySwap(ref Cell.State, state, state | CellState.Mapped)) return;
        }
    }

    private MapHandle Add(BufferCell buffer, MapMode mode)
    {
        // What can fail comes first.
        MapSlot slot = IsOpen ? _spares ??= new MapSlot(Cell) : this;
        if (_open == 0)
        {
            if (buffer.NeedsMapping) buffer.Mapping.Open(mode);
            _mode = mode;
        }

        if (slot != this) _spares = slot.NextSpare;
        _open++;
        return slot.OpenSlot();
    }

    private void UnmapAndLeave()
    {
        try
        {
            Cell.Buffer!.Mapping.Close();
        }
        finally
        {
            Leave();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryTakeToClose(MapSlot slot, long mapStamp)
    {
        for (SpinWait spinner = default; ; Uninterruptible.Spin(ref spinner))
        {
            long gate = Volatile.Read(ref _gate);
            if (Volatile.Read(ref slot.Stamp) != mapStamp) return false;
            if (TryTake(gate)) return true;
        }
    }

    private bool TryAwaitOpenMaps(long stamp, out long gate, out long state)
    {
        for (SpinWait spinner = default; ; Uninterruptible.Spin(ref spinner))
        {
            gate = Volatile.Read(ref _gate);
            state = Volatile.Read(ref Cell.State);
            if (!CellState.IsAlive(state, stamp) || (state & CellState.Mapped) == 0) return false;
            if ((gate & 1) != 0 && Volatile.Read(ref _gate) == gate) return true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryTake(long gate) => (gate & 1) != 0 && Cell.Atomics.TrySwap(ref _gate, gate, gate + 1);
}
