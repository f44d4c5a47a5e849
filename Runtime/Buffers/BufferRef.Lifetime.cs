using System.Runtime.CompilerServices;

namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>Makes a new reference to the same window. Neither is writable until the other ends.</summary>
    /// <returns>A reference that must be released in its turn.</returns>
    public BufferRef AddRef()
    {
        (Cell? cell, long stamp) = (_cell, _stamp);
        if (cell is null) ThrowStale(cell);
        return AddReference(cell, stamp, Window.Read(ref cell.Window));
    }

    /// <summary>Makes a new reference to part of this window, without copying.</summary>
    /// <param name="offset">Where the part starts in this window.</param>
    /// <param name="length">The bytes in the part.</param>
    /// <returns>A reference that must be released in its turn.</returns>
    public BufferRef Share(int offset, int length)
    {
        BufferRef self = this;
        self.Resolve(out Window window);
        CheckPart(offset, length, window.Length);
        return AddReference(self._cell!, self._stamp, new Window(window.Offset + offset, length));
    }

    /// <summary>Ends this reference and returns its successor, so that a <see langword="using"/> on this one does nothing more.</summary>
    /// <returns>A reference to the same window, which must be released in its turn.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BufferRef Move()
    {
        (Cell? cell, long stamp) = (_cell, _stamp);
        if (cell is null) ThrowStale(cell);

        long state = Volatile.Read(ref cell.State);
        return CellState.Matches(state, stamp, CellState.AliveMask | CellState.Mapped | CellState.Counted)
            && (~stamp & CellState.MoveMask) != 0
            && cell.Atomics.TrySwap(ref cell.State, state, CellState.Moved(state))
            ? new BufferRef(cell, CellState.Moved(stamp))
            : cell.Move(stamp);
    }

    /// <summary>Ends this reference. The buffer returns to its source when its last reference ends.</summary>
    /// <exception cref="BufferException">The reference has already ended, or has a map open.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release()
    {
        // A state equal to the stamp means a seated buffer with one reference and nothing to do on release: one swap frees it.
        // It does not look first, which would fetch another core's cache line twice.
        (Cell? cell, long stamp) = (_cell, _stamp);
        if (cell is null
            || (stamp & CellState.SlowRelease) != 0
            || Interlocked.CompareExchange(ref cell.State, CellState.FreedInSeat(stamp), stamp) != stamp)
        {
            EndSlowly(cell, stamp, quiet: false);
        }
    }

    /// <summary>Ends this reference unless it has ended. With a map open, the buffer is held until that is unmapped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose()
    {
        // It often meets a reference that was moved, so it looks first. It is kept short, so that the JIT copies it out of a finally.
        Cell? cell = _cell;
        if (cell is null) return;
        long stamp = _stamp, state = Volatile.Read(ref cell.State);
        if (state == stamp
            ? Interlocked.CompareExchange(ref cell.State, CellState.FreedInSeat(stamp), stamp) != stamp
            : CellState.IsAlive(state, stamp))
        {
            EndSlowly(cell, stamp, quiet: true);
        }
    }

    /// <summary>Does what <see cref="Release"/> or <see cref="Dispose"/> does, with no atomic instruction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void EndOnOneThread(bool quiet)
    {
        (Cell? cell, long stamp) = (_cell, _stamp);
        if (cell is not null && cell.State == stamp)
        {
            cell.State = CellState.FreedInSeat(stamp);
        }
        else
        {
            EndSlowly(cell, stamp, quiet);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void EndSlowly(Cell? cell, long stamp, bool quiet)
    {
        if (cell is null)
        {
            if (!quiet) ThrowStale(cell);
            return;
        }

        // The members of a buffer's group are tried first, with no virtual call. Only a buffer's own cell can be uncounted.
        long state = Volatile.Read(ref cell.State);
        if (CellState.Matches(state, stamp, CellState.AliveMask | CellState.Mapped))
        {
            long ended = state | CellState.Ended;
            if ((state & CellState.Counted) == 0
                ? Unsafe.As<BufferCell>(cell).TryShrinkGroup(state, ended)
                : cell is ShareCell share && share.TryChange(state, ended))
            {
                return;
            }
        }

        if (!cell.TryEnd(stamp, evenIfMapped: quiet) && !quiet) ThrowStale(cell);
    }

    private static BufferRef AddReference(Cell cell, long stamp, Window window)
    {
        long state = Volatile.Read(ref cell.State);
        return CellState.Matches(state, stamp, CellState.AliveMask | CellState.Mapped | CellState.Counted)
            && Unsafe.As<BufferCell>(cell).TryShare(state, window) is { IsDefault: false } share
            ? share
            : cell.AddReference(stamp, window);
    }
}
