namespace AllocGen;

public readonly partial struct BufferRef : IReference
{
    /// <summary>Opens a read-only, seekable stream over this window, without copying.</summary>
    /// <returns>A stream that holds a reference of its own until it is disposed.</returns>
    public Stream AsStream() => new BufferStream(this);
}
