using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The reusable record behind one reference.</summary>
/// <remarks>
/// A buffer is the cell of its own first reference. Further references take one of its <see cref="ShareCell"/>s, or else an
/// <see cref="ExtraCell"/>. docs/protocol.md explains how they count.
/// </remarks>
internal abstract class Cell
{
    /// <summary>
    /// See <see cref="CellState"/>. Changed by a swap while a reference or a seat can reach it, and otherwise with release.
    /// </summary>
    public long State;

    // Written before a reference is issued, or by its holder. Calls that may race with its end read them with acquire, then check State.
    public BufferCell? Buffer;
    public Window Window;
    private bool _isThreadSafe;

    // Published by a swap before State first says Mapped, and never replaced.
    private CellMaps? _maps;

    /// <summary>Those of the buffer's source. They are kept as a plain flag, which a derived class's fields can pack against.</summary>
    public Atomics Atomics
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_isThreadSafe);
        protected set => _isThreadSafe = value.IsThreadSafe;
    }

    /// <summary>The mode of the reference's outermost open map, or 0.</summary>
    public MapMode OpenMode => Volatile.Read(ref _maps)?.Mode ?? 0;

    public CellMaps Maps
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Volatile.Read(ref _maps) ?? CreateMaps();
    }

    /// <summary>Whether the reference's open maps, if any, allow an access. Those of other references cannot conflict with it.</summary>
    public bool Admits(MapMode mode) => OpenMode is var open && (open == 0 || (mode & ~open) == 0);

    /// <summary>Issues another reference to the buffer, with the given window.</summary>
    public virtual BufferRef AddReference(long stamp, Window window)
    {
        while (true)
        {
            long state = Volatile.Read(ref State);
            if (!CellState.IsAlive(state, stamp)) throw Errors.Stale(this);
            BufferRef added = (state & CellState.Mapped) == 0
                ? TryAddReference(stamp, window, unless: CellState.Mapped)
                : TryAddReferenceBetweenMaps(stamp, window);
            if (!added.IsDefault) return added;
        }
    }

    /// <summary>Ends the reference, or returns false if it has ended already.</summary>
    public virtual bool TryEnd(long stamp, bool evenIfMapped)
    {
        while (TryReadToEnd(stamp, evenIfMapped, out long state))
        {
            if (TryChange(state, state | CellState.Ended)) return true;
        }

        return false;
    }

    /// <summary>Renames the reference in place.</summary>
    public virtual BufferRef Move(long stamp)
    {
        while (TryReadToEnd(stamp, evenIfMapped: false, out long state))
        {
            if (TryRename(state)) return new BufferRef(this, CellState.Moved(stamp));
        }

        throw Errors.Stale(this);
    }

    /// <summary>Opens a map that <see cref="CellMaps.TryOpenFirst"/> left alone.</summary>
    public virtual MapHandle Map(long stamp, MapMode mode, bool quiet) =>
        CellState.IsAlive(Volatile.Read(ref State), stamp) ? Maps.Open(stamp, mode, quiet) : throw Errors.Stale(this);

    /// <summary>Throws what ending the reference now would.</summary>
    public void CheckCanEnd(long stamp)
    {
        if (!TryReadToEnd(stamp, evenIfMapped: false, out _)) throw Errors.Stale(this);
    }

    /// <summary>
    /// Swaps in a state that ends the reference or its last map. If it has then neither, this gives up its hold on the buffer.
    /// </summary>
    public abstract bool TryChange(long state, long next);

    /// <summary>Whether a state has neither a live reference nor a map.</summary>
    protected static bool HasLetGo(long state) => (state & (CellState.Ended | CellState.Mapped)) == CellState.Ended;

    protected virtual bool TryRename(long state) => Atomics.TrySwap(ref State, state, CellState.Moved(state));

    /// <summary>Returns default on meeting one of the flags given, or if the reference has ended.</summary>
    protected virtual BufferRef TryAddReference(long stamp, Window window, long unless)
    {
        // The cell comes first, since making one can fail.
        ExtraCell cell = ExtraCell.Take();
        if (TryCount(stamp, unless) is not { } buffer)
        {
            cell.Recycle();
            return default;
        }

        return cell.Issue(buffer, window);
    }

    /// <summary>Reads the state of a reference that is about to end, or returns false if it has ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool TryReadToEnd(long stamp, bool evenIfMapped, out long state)
    {
        state = Volatile.Read(ref State);
        if ((state & CellState.Mapped) != 0 && !evenIfMapped) state = _maps!.ReadUnmappedState(stamp);
        return CellState.IsAlive(state, stamp);
    }

    private BufferCell? TryCount(long stamp, long unless)
    {
        while (Volatile.Read(ref Buffer) is { } buffer)
        {
            // The buffer's words are read first: if the reference is alive afterwards, they belong to its hand-out.
            long bufferState = Volatile.Read(ref buffer.State);
            long counts = buffer.ReadCounts();
            if (!CellState.Matches(Volatile.Read(ref State), stamp, CellState.AliveMask | unless)) break;

            if ((bufferState & CellState.Counted) == 0)
            {
                buffer.Atomics.TrySwap(ref buffer.State, bufferState, bufferState | CellState.Counted);
            }
            else if (buffer.TryCountUp(counts))
            {
                return buffer;
            }
        }

        return null;
    }

    private BufferRef TryAddReferenceBetweenMaps(long stamp, Window window)
    {
        CellMaps maps = _maps!;
        if (!maps.TryJoin(stamp)) return default;
        try
        {
            if ((maps.Mode & MapMode.Write) != 0) throw Errors.SharedWhileMapped(Buffer!);
            return TryAddReference(stamp, window, unless: 0);
        }
        finally
        {
            maps.Leave();
        }
    }

    private CellMaps CreateMaps()
    {
        Interlocked.CompareExchange(ref _maps, new CellMaps(this), null);
        return _maps;
    }
}
