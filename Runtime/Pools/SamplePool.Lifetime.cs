namespace AllocGen;

public abstract partial class SamplePool
{
    // Written under the lock and read without it. The store is there from commit until its last sample ends a decommit.
    // The open store is the same one while the pool's own members may acquire: it is committed and not disposed.
    private volatile PoolStore? _store;
    private volatile PoolStore? _open;
    private volatile PoolState _state;
    private volatile bool _disposed;

    private int _leases;
    private TaskCompletionSource? _decommitted;

    // The thread that is freeing the last store's memory, outside the lock, or 0. The state is Decommitting until it has.
    private int _freeingThread;

    /// <summary>Whether the pool has its memory.</summary>
    public PoolState State => _state;

    private bool IsBeingFreed => _freeingThread != 0 && _freeingThread != Environment.CurrentManagedThreadId;

    /// <summary>Allocates the pool's memory, or takes it back from a decommit that has not finished. Twice is harmless.</summary>
    /// <exception cref="BufferException">The count or size is not set, or the allocator has no room.</exception>
    public void Commit()
    {
        for (SpinWait spinner = default; !TryCommit(); Uninterruptible.Spin(ref spinner))
        {
            // The old memory is being freed, and the allocator may have no room for both.
        }
    }

    /// <summary>Stops handing out samples and fails every waiter. It never waits.</summary>
    /// <remarks>Samples that are out stay valid, and the memory is freed when the last returns.</remarks>
    public void Decommit() => RequestDecommit(signal: null);

    /// <summary>Does what <see cref="Decommit"/> does, and waits until the memory is freed.</summary>
    /// <param name="cancellationToken">Cancels the wait, not the decommit.</param>
    /// <returns>A task that ends as cancelled if <see cref="Commit"/> comes before the last sample returns.</returns>
    public Task DecommitAsync(CancellationToken cancellationToken = default) =>
        RequestDecommit(new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously))?.WaitAsync(cancellationToken)
        ?? Task.CompletedTask;

    /// <summary>Lets another component share the pool, and keeps it open until that lease is disposed too.</summary>
    public BufferSourceLease Lease()
    {
        var lease = new BufferSourceLease(this);
        using (Uninterruptible.Lock(_lock))
        {
            ThrowIfDisposed();
            _leases = checked(_leases + 1);
            return lease;
        }
    }

    /// <summary>Refuses further requests, and decommits once every lease is disposed too. Samples that are out stay valid.</summary>
    public void Dispose()
    {
        GC.SuppressFinalize(this);
        Sequel sequel = default;
        using (Uninterruptible.Lock(_lock))
        {
            _disposed = true;
            _open = null;
            ShutDownIfUnused(ref sequel);
        }

        Finish(sequel);
    }

    void ILeasable.EndLease()
    {
        Sequel sequel = default;
        using (Uninterruptible.Lock(_lock))
        {
            _leases--;
            ShutDownIfUnused(ref sequel);
        }

        Finish(sequel);
    }

    private bool TryCommit()
    {
        using (Uninterruptible.Lock(_setupLock))
        {
            if (TryOpen(fresh: null, out bool mustWait) || mustWait) return !mustWait;

            PoolStore store = CreateStore();
            try
            {
                return TryOpen(store, out _);
            }
            finally
            {
                // The pool may have been disposed while the allocator ran.
                if (!store.WasOpened) store.Free();
            }
        }
    }

    private PoolStore CreateStore()
    {
        PoolProperties properties = Properties;
        try
        {
            return new PoolStore(this, properties.Count, SizeInBytes(properties), LayoutOf(properties), _features, _allocator);
        }
        catch (OutOfMemoryException)
        {
            throw Errors.NoRoom(_name, Allocator.SystemMemory, (long)properties.Count * SizeInBytes(properties));
        }
    }

    /// <summary>Commits with the store that the pool still has, or else the one given. Returns false if there is neither.</summary>
    private bool TryOpen(PoolStore? fresh, out bool mustWait)
    {
        TaskCompletionSource? overtaken;
        using (Uninterruptible.Lock(_lock))
        {
            ThrowIfDisposed();
            if (!HasSize) throw PoolErrors.SizeNotSet(_name);
            mustWait = IsBeingFreed;
            if (mustWait || (_store ??= fresh) is not { } store) return false;

            store.WasOpened = true;
            (overtaken, _decommitted) = (_decommitted, null);
            _state = PoolState.Committed;
            UpdateHolds();
            if (_handlers is not null) store.Gather();
            _open = store;
        }

        Signal(overtaken, cancel: true);
        return true;
    }

    /// <summary>Returns the task of a decommit that was under way or has now begun, if a signal was given for it.</summary>
    private Task? RequestDecommit(TaskCompletionSource? signal)
    {
        Sequel sequel = default;
        using (Uninterruptible.Lock(_lock))
        {
            if (_leases > 0) ThrowIfDisposed();
            if (_state == PoolState.Decommitted) return null;
            signal = _decommitted ??= signal;
            BeginDecommit(ref sequel);
        }

        Finish(sequel);
        return signal?.Task;
    }

    private void ShutDownIfUnused(ref Sequel sequel)
    {
        if (!_disposed || _leases > 0) return;
        Telemetry.Forget(this);
        BeginDecommit(ref sequel);
    }

    private void BeginDecommit(ref Sequel sequel)
    {
        if (_state != PoolState.Committed) return;
        _state = PoolState.Decommitting;
        _open = null;
        UpdateHolds();
        while (_waiters.TryDequeue() is { } waiter) sequel.Decide(waiter, WaitOutcome.Closed);
        _store!.Gather();
        Settle(ref sequel);
    }

    private void FinishDecommit(PoolStore store, ref FirstFailure failure)
    {
        try
        {
            store.Free();
        }
        catch (Exception error)
        {
            failure.Keep(error);
        }

        TaskCompletionSource? signal;
        using (Uninterruptible.Lock(_lock))
        {
            _freeingThread = 0;

            // A block's own Free may have committed the pool again.
            if (_store is not null) return;
            _state = PoolState.Decommitted;
            (signal, _decommitted) = (_decommitted, null);
        }

        Signal(signal, cancel: false);
    }

    /// <summary>Completing a task calls its awaiters' schedulers.</summary>
    private void Signal(TaskCompletionSource? signal, bool cancel)
    {
        try
        {
            _ = cancel ? signal?.TrySetCanceled() : signal?.TrySetResult();
        }
        catch (Exception error)
        {
            Unobserved.Report(_name, "resume a caller of DecommitAsync", error);
        }
    }

    private void ThrowIfDisposed()
    {
        if (_disposed) throw Errors.Disposed(_name);
    }
}
