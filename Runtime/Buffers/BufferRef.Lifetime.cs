using System.Runtime.CompilerServices;

namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>Makes a new reference to the same window. Neither is writable until the other ends.</summary>
    /// <returns>A reference that must be released in its turn.</returns>
    public BufferRef AddRef()
    {
        Cell cell = Cell;
        return cell.AddReference(_stamp, Window.Read(ref cell.Window));
    }

    /// <summary>Makes a new reference to part of this window, without copying.</summary>
    /// <param name="offset">Where the part starts in this window.</param>
    /// <param name="length">The bytes in the part.</param>
    /// <returns>A reference that must be released in its turn.</returns>
    public BufferRef Share(int offset, int length)
    {
        // A share may race with this reference's end, so the window is believed only if the reference is alive after it was read.
        Cell cell = _cell ?? throw Errors.Stale(null);
        var window = Window.Read(ref cell.Window);
        if (!IsAlive) ThrowStale(cell);
        CheckPart(offset, length, window.Length);
        return cell.AddReference(_stamp, new Window(window.Offset + offset, length));
    }

    /// <summary>Ends this reference and returns its successor, so that a <see langword="using"/> on this one does nothing more.</summary>
    /// <returns>A reference to the same window, which must be released in its turn.</returns>
    public BufferRef Move() => Cell.Move(_stamp);

    /// <summary>Ends this reference. The buffer returns to its source when its last reference ends.</summary>
    /// <exception cref="BufferException">The reference has already ended, or has a map open.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release() => End(singleThreaded: false, quiet: false);

    /// <summary>Ends this reference unless it has ended. With a map open, the buffer is held until that is unmapped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose() => End(singleThreaded: false, quiet: true);

    /// <summary>A state equal to the stamp means a seated buffer with one reference and nothing to do on release: one swap frees it where it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void End(bool singleThreaded, bool quiet)
    {
        (Cell? cell, long stamp) = (_cell, _stamp);
        if (cell is not null)
        {
            if (singleThreaded)
            {
                if (cell.State == stamp)
                {
                    cell.State = CellState.FreedInSeat(stamp);
                    return;
                }
            }

            // Dispose often meets a reference that was moved, so it looks first. Release does not: that would fetch another core's line twice.
            else if ((quiet ? Volatile.Read(ref cell.State) == stamp : (stamp & CellState.SlowRelease) == 0)
                && Interlocked.CompareExchange(ref cell.State, CellState.FreedInSeat(stamp), stamp) == stamp)
            {
                return;
            }
        }

        EndSlowly(cell, stamp, quiet);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void EndSlowly(Cell? cell, long stamp, bool quiet)
    {
        if (cell?.TryEnd(stamp, quiet) != true && !quiet) ThrowStale(cell);
    }
}
