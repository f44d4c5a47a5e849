using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The reusable record behind one reference. A buffer is its own first cell; each further reference takes an <see cref="ExtraCell"/>.</summary>
internal abstract class Cell
{
    /// <summary>See <see cref="CellState"/>. Read with acquire; changed by a swap while a reference or a seat can reach it, and otherwise with release.</summary>
    public long State;

    // Written before a reference is issued, or by its holder. Calls that may race with its end read them with acquire, then check State.
    public BufferCell? Buffer;
    public Window Window;

    // Published by a swap before State first says Mapped, and never replaced.
    private CellMaps? _maps;

    public bool HasOpenMaps => Volatile.Read(ref _maps)?.AnyOpen == true;

    /// <summary>Issues another reference to the buffer, with the given window.</summary>
    public BufferRef AddReference(long stamp, Window window)
    {
        BufferCell? buffer = (Volatile.Read(ref State) & CellState.Mapped) == 0 ? TryCount(stamp, CellState.Mapped) : null;
        return ExtraCell.Issue(buffer ?? CountBetweenMaps(stamp), window);
    }

    /// <summary>Ends the reference, or returns false if it has ended already.</summary>
    public bool TryEnd(long stamp, bool evenIfMapped)
    {
        if (!TryRetire(stamp, move: false, evenIfMapped, out long state, out bool heldByMaps)) return false;
        if (!heldByMaps) LetGo(state);
        return true;
    }

    public BufferRef Move(long stamp)
    {
        // A reference can be renamed in place until its count of moves is full. After that a new cell takes over its share of the buffer.
        bool inPlace = (stamp & CellState.MoveMask) != CellState.MoveMask;
        if (!TryRetire(stamp, inPlace, evenIfMapped: false, out _, out _)) throw Errors.Stale(this);
        if (inPlace) return new BufferRef(this, stamp + CellState.MoveStep);

        BufferRef successor = ExtraCell.Issue(Buffer!, Window);
        Recycle();
        return successor;
    }

    /// <summary>Sends every later end of this reference through its maps. It may return null if the reference has ended.</summary>
    public CellMaps? PrepareToMap(long stamp) => (Volatile.Read(ref State) & CellState.Mapped) != 0 ? _maps : MarkMapped(stamp);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private CellMaps? MarkMapped(long stamp)
    {
        while (true)
        {
            BufferCell? buffer = Volatile.Read(ref Buffer);
            long state = Volatile.Read(ref State);
            if (buffer is null || !CellState.IsAlive(state, stamp)) return null;
            if ((state & CellState.Mapped) != 0) return _maps;
            if (Volatile.Read(ref _maps) is null) Interlocked.CompareExchange(ref _maps, new CellMaps(this), null);
            buffer.Owner.Atomics.TrySwap(ref State, state, state | CellState.Mapped);
        }
    }

    /// <summary>Gives up an ended reference's share of the buffer.</summary>
    public void LetGo(long state)
    {
        BufferCell buffer = Buffer!;
        Recycle();
        if ((state & CellState.Counted) == 0 || buffer.DropReference()) buffer.Return();
    }

    /// <summary>Makes the cell of an ended reference available, unless that happens with its buffer.</summary>
    protected virtual void Recycle()
    {
    }

    /// <summary>Wins or loses the race to take away the reference's identity, by renaming it or by marking it ended.</summary>
    private bool TryRetire(long stamp, bool move, bool evenIfMapped, out long state, out bool heldByMaps)
    {
        CellMaps? sealedMaps = null;
        heldByMaps = false;
        while (true)
        {
            BufferCell? buffer = Volatile.Read(ref Buffer);
            state = Volatile.Read(ref State);
            if (buffer is null || !CellState.IsAlive(state, stamp)) return false;
            if ((state & CellState.Mapped) != 0 && sealedMaps is null)
            {
                if (!_maps!.TrySeal(stamp, evenIfMapped, out heldByMaps)) return false;
                sealedMaps = _maps;
            }

            if (buffer.Owner.Atomics.TrySwap(ref State, state, move ? state + CellState.MoveStep : state | CellState.Ended))
            {
                sealedMaps?.Leave();
                return true;
            }
        }
    }

    /// <summary>Counts one more reference, or returns null on meeting one of the flags given.</summary>
    private BufferCell? TryCount(long stamp, long unless)
    {
        while (true)
        {
            // The counts are read first: if the reference is alive afterwards, they belong to its hand-out.
            BufferCell buffer = Volatile.Read(ref Buffer) ?? throw Errors.Stale(this);
            long counts = buffer.ReadCounts();
            long state = Volatile.Read(ref State);
            if (!CellState.IsAlive(state, stamp)) throw Errors.Stale(this);
            if ((state & unless) != 0) return null;

            if ((state & CellState.Counted) == 0)
            {
                // An uncounted buffer's maps are all this reference's, and the caller has shut them out if there can be any.
                if ((state & CellState.Mapped) != 0 && buffer.IsMappedForWriting) throw Errors.SharedWhileMapped(buffer);
                buffer.Owner.Atomics.TrySwap(ref State, state, state | CellState.Counted);
            }
            else if (buffer.TryAddReference(counts))
            {
                return buffer;
            }
        }
    }

    private BufferCell CountBetweenMaps(long stamp)
    {
        CellMaps maps = _maps!;
        if (!maps.TryEnter(stamp)) throw Errors.Stale(this);
        try
        {
            return TryCount(stamp, unless: 0)!;
        }
        finally
        {
            maps.Leave();
        }
    }
}
