using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The maps of one reference, and the gate that orders them against its end.</summary>
internal sealed class CellMaps
{
    private const long Busy = 1;
    private const long Sealed = 2;
    private const long HasMaps = 4;
    private const long Version = 8;

    public readonly Cell Cell;

    private readonly MapSlot _first;

    // For the short cuts: the buffer's maps if this is its own cell and mapping it runs no hook, and its owner's atomics.
    private readonly BufferMaps? _plain;
    private readonly Atomics _atomics;

    // Taken by a swap and left with release, which guards the fields below and the slots. The version only grows, and is read before the
    // caller's identity is checked, so a stale caller can never take the gate of the cell's next reference.
    // Busy is waited for. Sealed means that the reference is certain to end, so a rival that would end it has lost and need not wait.
    private long _gate;
    private int _open;
    private MapSlot? _spares;

    public CellMaps(Cell cell)
    {
        Cell = cell;
        _first = new MapSlot(this);
        if (cell is BufferCell { Block.NeedsMapping: false, IsReadOnly: false } buffer) (_plain, _atomics) = (buffer.Maps, buffer.Owner.Atomics);
    }

    public bool AnyOpen => (Volatile.Read(ref _gate) & HasMaps) != 0;

    /// <summary>Opens a map. If the buffer refuses it, this throws, or returns default when quiet.</summary>
    public MapHandle Open(long stamp, MapMode mode, bool quiet)
    {
        // The usual map is the only one, of the only reference, and nothing can refuse it. Counting takes the gate, so the swap confirms all that.
        long gate = Volatile.Read(ref _gate);
        if (_plain is not { } maps
            || (gate & (Busy | Sealed | HasMaps)) != 0
            || ((Volatile.Read(ref Cell.State) ^ stamp) & (CellState.AliveMask | CellState.Counted)) != 0
            || !_atomics.TrySwap(ref _gate, gate, gate | Busy))
        {
            return OpenAny(stamp, mode, quiet);
        }

        maps.SetOnlyMap(mode);
        _open = 1;
        MapHandle handle = _first.Open(Cell.Window);
        Volatile.Write(ref _gate, gate + Version + HasMaps);
        return handle;
    }

    /// <summary>Closes a map, or returns false if it is closed already.</summary>
    public bool TryClose(MapSlot slot, long mapStamp)
    {
        long gate = Volatile.Read(ref _gate);
        if (_plain is not { } maps
            || (gate & (Busy | Sealed)) != 0
            || slot != _first
            || Volatile.Read(ref slot.Stamp) != mapStamp
            || _open != 1
            || (Volatile.Read(ref Cell.State) & (CellState.Counted | CellState.Ended)) != 0
            || !_atomics.TrySwap(ref _gate, gate, gate | Busy))
        {
            return TryCloseAny(slot, mapStamp);
        }

        Volatile.Write(ref slot.Stamp, mapStamp + 1);
        maps.SetOnlyMap(0);
        _open = 0;
        Volatile.Write(ref _gate, gate + Version - HasMaps);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private MapHandle OpenAny(long stamp, MapMode mode, bool quiet)
    {
        if (!TryEnter(stamp)) throw Errors.Stale(Cell);
        BufferCell buffer = Cell.Buffer!;
        BufferError? refusal;
        try
        {
            MapSlot slot = _first.IsOpen ? _spares ??= new MapSlot(this) : _first;
            refusal = buffer.Maps.Open(mode, IsCounted);
            if (refusal is null)
            {
                if (slot != _first) _spares = slot.NextSpare;
                _open++;
                return slot.Open(Cell.Window);
            }
        }
        finally
        {
            Leave();
        }

        return quiet ? default : throw (refusal == BufferError.NotWritable ? Errors.NotWritable(buffer) : Errors.MapConflict(buffer, mode));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryCloseAny(MapSlot slot, long mapStamp)
    {
        for (var spinner = default(SpinWait); ; spinner.SpinOnce())
        {
            long gate = Volatile.Read(ref _gate);
            if (Volatile.Read(ref slot.Stamp) != mapStamp) return false;
            if ((gate & (Busy | Sealed)) == 0 && TryTake(gate, Busy)) break;
        }

        Volatile.Write(ref slot.Stamp, mapStamp + 1);
        if (slot != _first) (slot.NextSpare, _spares) = (_spares, slot);
        long state = Volatile.Read(ref Cell.State);
        bool wasHoldingBuffer = --_open == 0 && (state & CellState.Ended) != 0;
        try
        {
            Cell.Buffer!.Maps.Close(IsCounted);
        }
        finally
        {
            Leave();
            if (wasHoldingBuffer) Cell.LetGo(state);
        }

        return true;
    }

    /// <summary>Shuts out the reference's other maps and its end until <see cref="Leave"/>, or returns false if it has ended.</summary>
    public bool TryEnter(long stamp)
    {
        while (TryAwaitTurn(stamp, out long gate))
        {
            if (TryTake(gate, Busy)) return true;
        }

        return false;
    }

    /// <summary>Wins the right to end the reference, which the caller must do before <see cref="Leave"/>.</summary>
    public bool TrySeal(long stamp, bool evenIfMapped, out bool hasMaps)
    {
        hasMaps = false;
        while (TryAwaitTurn(stamp, out long gate))
        {
            hasMaps = (gate & HasMaps) != 0;
            if (hasMaps && !evenIfMapped) throw Errors.EndedWhileMapped(Cell.Buffer);
            if (TryTake(gate, Sealed)) return true;
        }

        return false;
    }

    public void Leave() => Volatile.Write(ref _gate, (_gate & -Version) + Version + (_open > 0 ? HasMaps : 0));

    private bool IsCounted => (Volatile.Read(ref Cell.State) & CellState.Counted) != 0;

    private bool TryAwaitTurn(long stamp, out long gate)
    {
        for (var spinner = default(SpinWait); ; spinner.SpinOnce())
        {
            gate = Volatile.Read(ref _gate);
            if (!CellState.IsAlive(Volatile.Read(ref Cell.State), stamp) || (gate & Sealed) != 0) return false;
            if ((gate & Busy) == 0) return true;
        }
    }

    private bool TryTake(long gate, long how) => Cell.Buffer is { } buffer && buffer.Owner.Atomics.TrySwap(ref _gate, gate, gate | how);
}
