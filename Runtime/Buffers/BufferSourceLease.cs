namespace AllocGen;

/// <summary>A share in a pool or manager, which stays open until it and all its leases are disposed.</summary>
public sealed class BufferSourceLease : IBufferSource, IDisposable
{
    private readonly ILeasable _source;
    private int _disposed; // Set by exchange, so that a lease counts once.

    internal BufferSourceLease(ILeasable source) => _source = source;

    /// <inheritdoc/>
    public int MaxBufferSize => _source.MaxBufferSize;

    /// <summary>The pool or manager that is leased.</summary>
    internal IBufferSource Source => _source;

    /// <inheritdoc/>
    public bool TryAcquire(int size, out BufferRef buffer)
    {
        if (size < 0) throw Errors.NegativeSize(nameof(BufferSourceLease), nameof(size), size);
        buffer = Volatile.Read(ref _disposed) == 0 ? _source.AcquireForLease(size) : default;
        return !buffer.IsDefault;
    }

    /// <summary>Gives up the share. Buffers acquired through it stay valid.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0) _source.EndLease();
    }
}

/// <summary>A source as its leases see it: open even after its own <c>Dispose</c>.</summary>
internal interface ILeasable : IBufferSource
{
    /// <summary>Returns default to refuse.</summary>
    BufferRef AcquireForLease(int size);

    void EndLease();
}
