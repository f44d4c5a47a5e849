namespace AllocGen;

internal partial class BufferCell
{
    // Made by the first map, published by a swap, and never replaced.
    private BufferMaps? _bufferMaps;

    public BufferMaps Maps => Volatile.Read(ref _bufferMaps) ?? CreateMaps();

    public bool IsMappedForWriting => (OpenMode & MapMode.Write) != 0;

    private MapMode OpenMode => Volatile.Read(ref _bufferMaps)?.Mode ?? 0;

    /// <summary>Whether the open maps, if any, allow an access.</summary>
    public bool Admits(MapMode mode) => OpenMode is var open && (open == 0 || (mode & ~open) == 0);

    private BufferMaps CreateMaps()
    {
        Interlocked.CompareExchange(ref _bufferMaps, new BufferMaps(this), null);
        return _bufferMaps;
    }
}
