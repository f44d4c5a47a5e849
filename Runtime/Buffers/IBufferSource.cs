namespace AllocGen;

/// <summary>Anything that hands out buffers: a pool, a manager, an allocator, a lease, or a source of your own.</summary>
public interface IBufferSource
{
    /// <summary>The largest size that the source can ever serve.</summary>
    int MaxBufferSize => int.MaxValue;

    /// <summary>Acquires a buffer without waiting.</summary>
    /// <param name="size">The bytes in its window.</param>
    /// <param name="buffer">The only reference to the buffer, which the caller must release.</param>
    /// <returns><see langword="false"/> if the source has no memory, cannot serve that size or has shut down.</returns>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="size"/> is negative.</exception>
    bool TryAcquire(int size, out BufferRef buffer);
}
