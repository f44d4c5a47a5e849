namespace AllocGen;

public abstract partial class SamplePool
{
    // Written under the lock and read without it. The store is there from commit until the memory is freed.
    // The open store is the same one while the pool's own members may acquire: it is committed and not disposed.
    private volatile PoolStore? _store;
    private volatile PoolStore? _open;
    private volatile PoolState _state;
    private volatile bool _disposed;

    private int _leases;
    private TaskCompletionSource? _decommitted;

    /// <summary>Whether the pool has its memory.</summary>
    public PoolState State => _state;

    /// <summary>Allocates the pool's memory, or takes it back from a decommit that has not finished. It does nothing to a committed pool.</summary>
    /// <exception cref="BufferException">The count or size is not set, or the allocator has no room.</exception>
    public void Commit()
    {
        lock (_lock)
        {
            ThrowIfDisposed();
            if (!HasSize) throw PoolErrors.SizeNotSet(_name);
            _store ??= new PoolStore(this, _name, Properties, LayoutOf(Properties), _features, _allocator);
            _decommitted?.SetCanceled();
            _decommitted = null;
            _state = PoolState.Committed;
            UpdateHolds();
            if (_returned is not null) _store.Gather();
            _open = _store;
        }
    }

    /// <summary>Stops handing out samples and fails every waiter. Samples that are out stay valid, and the memory is freed when the last returns. It never waits for them.</summary>
    public void Decommit()
    {
        lock (_lock)
        {
            if (_leases > 0) ThrowIfDisposed();
            BeginDecommit();
        }
    }

    /// <summary>Does what <see cref="Decommit"/> does, and waits until the memory is freed.</summary>
    /// <param name="cancellationToken">Cancels the wait, not the decommit.</param>
    /// <returns>A task that ends as cancelled if <see cref="Commit"/> comes before the last sample returns.</returns>
    public Task DecommitAsync(CancellationToken cancellationToken = default)
    {
        lock (_lock)
        {
            Decommit();
            return _state == PoolState.Decommitted
                ? Task.CompletedTask
                : (_decommitted ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task.WaitAsync(cancellationToken);
        }
    }

    /// <summary>Lets another component share the pool, and keeps it open until that lease is disposed too.</summary>
    public BufferSourceLease Lease()
    {
        lock (_lock)
        {
            ThrowIfDisposed();
            _leases++;
            return new BufferSourceLease(this);
        }
    }

    /// <summary>Refuses further requests, and decommits once every lease is disposed too. It never waits, and samples that are out stay valid.</summary>
    public void Dispose()
    {
        GC.SuppressFinalize(this);
        lock (_lock)
        {
            _disposed = true;
            _open = null;
            ShutDownIfUnused();
        }
    }

    void ILeasable.EndLease()
    {
        lock (_lock)
        {
            _leases--;
            ShutDownIfUnused();
        }
    }

    private void ShutDownIfUnused()
    {
        if (!_disposed || _leases > 0) return;
        Telemetry.Forget(this);
        BeginDecommit();
    }

    private void BeginDecommit()
    {
        if (_state != PoolState.Committed) return;
        _state = PoolState.Decommitting;
        _open = null;
        UpdateHolds();
        while (_waiters.TryDequeue() is { } waiter) waiter.Fail(PoolErrors.WaitEnded(_name));
        _store!.Gather();
        Settle();
    }

    private void FinishDecommit(PoolStore store)
    {
        try
        {
            store.Free();
        }
        finally
        {
            _store = null;
            _state = PoolState.Decommitted;
            _decommitted?.SetResult();
            _decommitted = null;
        }
    }

    private void ThrowIfDisposed()
    {
        if (_disposed) throw Errors.Disposed(_name);
    }
}
