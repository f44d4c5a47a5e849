using System.Runtime.CompilerServices;

namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>Locks the buffer for reading, and fixes the window and its address until the map is unmapped.</summary>
    /// <exception cref="BufferException">The buffer is mapped for writing only.</exception>
    public ReadMap MapRead() => new(Map(MapMode.Read, quiet: false));

    /// <summary>Locks the buffer for writing only, and fixes the window and its address until the map is unmapped.</summary>
    /// <exception cref="BufferException">The reference is not writable, or the buffer is mapped for reading only.</exception>
    public WriteMap MapWrite() => new(Map(MapMode.Write, quiet: false));

    /// <summary>Locks the buffer for reading and writing, and fixes the window and its address until the map is unmapped.</summary>
    /// <exception cref="BufferException">The reference is not writable, or the buffer is mapped in a narrower mode.</exception>
    public WriteMap MapReadWrite() => new(Map(MapMode.ReadWrite, quiet: false));

    /// <summary>Does what <see cref="MapRead"/> does, unless the open maps refuse it.</summary>
    /// <param name="map">The map, which the caller must unmap.</param>
    public bool TryMapRead(out ReadMap map) => (map = new(Map(MapMode.Read, quiet: true))).IsOpen;

    /// <summary>Does what <see cref="MapWrite"/> does, unless the reference is not writable or the open maps refuse it.</summary>
    /// <param name="map">The map, which the caller must unmap.</param>
    public bool TryMapWrite(out WriteMap map) => (map = new(Map(MapMode.Write, quiet: true))).IsOpen;

    /// <summary>Does what <see cref="MapReadWrite"/> does, unless the reference is not writable or the open maps refuse it.</summary>
    /// <param name="map">The map, which the caller must unmap.</param>
    public bool TryMapReadWrite(out WriteMap map) => (map = new(Map(MapMode.ReadWrite, quiet: true))).IsOpen;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private MapHandle Map(MapMode mode, bool quiet)
    {
        (Cell? cell, long stamp) = (_cell, _stamp);
        if (cell is null) ThrowStale(cell);

        // The swap in TryOpenFirst confirms that the buffer is still this reference's.
        long state = Volatile.Read(ref cell.State);
        return CellState.Matches(state, stamp, mode == MapMode.Read ? CellState.ReadMask : CellState.WriteMask)
            && cell.Buffer is { NeedsMapping: false }
            && cell.Maps.TryOpenFirst(state, mode, out MapHandle map)
            ? map
            : cell.Map(stamp, mode, quiet);
    }
}
