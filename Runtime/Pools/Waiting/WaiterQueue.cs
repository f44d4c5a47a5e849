namespace AllocGen;

/// <summary>A pool's waiters in order of arrival, linked through themselves so that none allocates. Guarded by the pool's lock.</summary>
internal sealed class WaiterQueue
{
    private Waiter? _first;
    private Waiter? _last;

    /// <summary>Metrics read it without the lock.</summary>
    public int Count { get; private set; }

    public void Enqueue(Waiter waiter)
    {
        waiter.IsQueued = true;
        waiter.Previous = _last;
        (_last is null ? ref _first : ref _last.Next) = waiter;
        _last = waiter;
        Count++;
    }

    public Waiter? TryDequeue() => _first is { } first && TryRemove(first) ? first : null;

    public bool TryRemove(Waiter waiter)
    {
        if (!waiter.IsQueued) return false;
        (waiter.Previous is null ? ref _first : ref waiter.Previous.Next) = waiter.Next;
        (waiter.Next is null ? ref _last : ref waiter.Next.Previous) = waiter.Previous;
        (waiter.Previous, waiter.Next, waiter.IsQueued) = (null, null, false);
        Count--;
        return true;
    }
}
