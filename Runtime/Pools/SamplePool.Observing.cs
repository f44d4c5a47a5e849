namespace AllocGen;

public abstract partial class SamplePool
{
    // Written under the lock, before the store is held for it.
    private volatile EventHandler? _returned;

    /// <summary>Raised once for each sample that returns, after it is back, on the thread that released it.</summary>
    /// <remarks>A handler's exception comes out of that release, and loses no sample. A pool with handlers is slower, though still lock-free.</remarks>
    public event EventHandler? SampleReturned
    {
        add
        {
            lock (_lock)
            {
                _returned += value;
                UpdateHolds();
                if (_returned is not null) _store?.Gather();
            }
        }

        remove
        {
            lock (_lock)
            {
                _returned -= value;
                UpdateHolds();
            }
        }
    }

    /// <summary>The pool's count less <see cref="OutstandingCount"/>, whether or not it is committed.</summary>
    public int FreeCount => Math.Max(Properties.Count - OutstandingCount, 0);

    /// <summary>The samples that have been acquired and have not returned. It is exact when no other call is in flight.</summary>
    public int OutstandingCount => _store?.OutstandingCount ?? 0;

    /// <summary>Lists where each outstanding sample was acquired, oldest first. The list is empty without <see cref="SamplePoolAttribute.TrackLeaks"/>.</summary>
    public IReadOnlyList<OutstandingSample> GetOutstanding() => _policy.TrackLeaks && _store is { } store ? store.GetOutstanding() : [];

    /// <summary>Describes the pool and its state.</summary>
    public override string ToString() =>
        $"{_name}: {(_disposed ? "Disposed" : _state.ToString())}, {OutstandingCount} of {Properties.Count} out, Size = {Properties.Size}, Waiters = {_waiters.Count}";

    Readings IObserved.Read()
    {
        PoolStore? store = _store;
        int used = store?.OutstandingCount ?? 0, free = store?.Count - used ?? 0;
        return new(_name) { Used = used, Free = free, Waiters = _waiters.Count, RetainedBytes = free * store?.Capacity ?? 0, ReservedBytes = store?.Count * store?.Capacity ?? 0 };
    }
}
