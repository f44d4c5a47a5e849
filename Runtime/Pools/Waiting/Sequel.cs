namespace AllocGen;

/// <summary>
/// What a step under a pool's lock leaves for after it, because it runs users' code: waiters to wake, and memory to free.
/// </summary>
internal struct Sequel
{
    private Waiter? _first;
    private Waiter? _last;

    public PoolStore? StoreToFree { get; set; }

    /// <summary>Ends the wait of a waiter that has left the queue.</summary>
    public void Decide(Waiter waiter, WaitOutcome outcome, BufferCell? sample = null)
    {
        if (!waiter.Decide(outcome, sample)) return;
        (_first is null ? ref _first : ref _last!.Next) = waiter;
        _last = waiter;
    }

    public Waiter? TakeWaiter()
    {
        Waiter? waiter = _first;
        if (waiter is not null) (_first, waiter.Next) = (waiter.Next, null);
        return waiter;
    }
}
