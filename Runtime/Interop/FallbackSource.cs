namespace AllocGen;

/// <summary>A source that tries a second when the first refuses.</summary>
internal sealed class FallbackSource(IBufferSource first, IBufferSource second) : IBufferSource
{
    public IBufferSource First => first;

    public IBufferSource Second => second;

    public int MaxBufferSize => Math.Max(first.MaxBufferSize, second.MaxBufferSize);

    public bool TryAcquire(int size, out BufferRef buffer)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        return first.TryAcquire(size, out buffer) || second.TryAcquire(size, out buffer);
    }
}
