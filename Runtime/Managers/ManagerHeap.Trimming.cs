namespace AllocGen;

// Everything that frees retained buffers. Each step picks its buffers under the lock, and runs their blocks' hooks outside it.
internal sealed partial class ManagerHeap
{
    // About a second of spinning and sleeping.
    private const int MostSpinsForIdleRound = 1000;

    // Held while free buffers are taken out to be sorted and some put back. It guards the reserve, and changes to the fields below.
    private readonly object _sortLock = new();

    // Odd while free buffers are out to be sorted. A caller that may have missed them looks again under the lock.
    private long _sortings;

    // Nonzero while the idle timer has buffers in its hands.
    private int _isTrimmingIdle;

    private volatile bool _isShutDown;
    private IdleTimer? _idleTimer;

    // How many buffers of which class the timer leaves: the preallocated ones that Trim has not freed.
    private int _reserveClass = ManagedBuffer.NoClass;
    private int _reserve;

    public bool IsShutDown => _isShutDown;

    /// <summary>
    /// Allocates as many of the first buffers as the budgets allow, and starts the upkeep. If it throws, shut the heap down.
    /// </summary>
    public void Start(ManagerLimits limits)
    {
        if (limits.Size > 0) _reserveClass = ClassIndexFor(Layout.CapacityFor(limits.Size));
        if (_reserveClass != ManagedBuffer.NoClass)
        {
            int capacity = Classes[_reserveClass].Capacity;
            for (; _reserve < limits.Count && _retention.TryTake(CostOf(capacity)); _reserve++)
            {
                Keep(TryAllocate(_reserveClass, capacity, _allocator, out _)
                    ?? throw Errors.NoRoom(Name, _allocator, (long)limits.Count * capacity));
            }
        }

        if (limits.IdleSeconds > 0) _idleTimer = new IdleTimer(this, limits.IdleSeconds);
        if (_allocator == Allocator.SystemMemory) FullGcWatcher.Watch(this);
    }

    public void Trim()
    {
        BufferBatch free = default;
        using (Uninterruptible.Lock(_sortLock))
        {
            for (int index = 0; index < Classes.Length; index++)
            {
                int before = free.Count;
                Classes[index].TakeAll(ref free);
                if (index == _reserveClass) _reserve = Math.Max(_reserve - (free.Count - before), 0);
            }
        }

        Drop(free);
    }

    /// <summary>One round of the idle timer: frees the buffers that this many earlier rounds have found unused.</summary>
    public void TrimIdle(int rounds)
    {
        BufferBatch idle = default;
        using (Uninterruptible.Lock(_sortLock))
        {
            if (_isShutDown) return;
            Volatile.Write(ref _isTrimmingIdle, 1);
            Interlocked.Increment(ref _sortings);
            for (int index = 0; index < Classes.Length; index++)
            {
                // The oldest are dropped, and the rest go back in their order.
                BufferBatch free = default;
                Classes[index].TakeAll(ref free);
                int surplus = free.Count - (index == _reserveClass ? _reserve : 0);
                while (free.TryPop() is { } buffer)
                {
                    bool isIdle = buffer.CountIdleRounds() >= rounds && surplus-- > 0;
                    if (isIdle || !Classes[index].TryPush(buffer)) idle.Push(buffer);
                }
            }

            Interlocked.Increment(ref _sortings);
        }

        try
        {
            Drop(idle);
        }
        finally
        {
            Volatile.Write(ref _isTrimmingIdle, 0);
        }
    }

    /// <summary>Lets go of the buffers that may have been forgotten, so that the GC can have them.</summary>
    /// <remarks>
    /// A class's table and seats hold every buffer that it has reused, in use or not, and the fast path relies on that. So a class with
    /// a buffer that stays in use is replaced as a whole: its free buffers move to a new one, and those in use join that if they return.
    /// </remarks>
    public void AfterFullGc()
    {
        using (Uninterruptible.Lock(_sortLock))
        {
            if (_isShutDown) return;
            for (int index = 0; index < Classes.Length; index++)
            {
                SizeClass old = Classes[index];
                if (!old.HasLongHeldBuffer()) continue;

                SizeClass successor = old.CreateSuccessor();
                BufferBatch free = default;
                Interlocked.Increment(ref _sortings);
                Volatile.Write(ref Classes[index], successor);
                old.Close();
                old.TakeAll(ref free);
                KeepAll(free);
                Interlocked.Increment(ref _sortings);
            }
        }
    }

    /// <summary>Frees what is retained, and from now on each buffer as it returns.</summary>
    public void ShutDown()
    {
        using (Uninterruptible.Lock(_sortLock))
        {
            _isShutDown = true;
            foreach (SizeClass sizeClass in Classes) sizeClass.Close();
        }

        _idleTimer?.Stop();
        Trim();
    }

    private bool WasSortedSince(long sortings) => (sortings & 1) != 0 || Volatile.Read(ref _sortings) != sortings;

    /// <summary>Frees the largest retained buffer, unless the request would not fit even with all of them gone.</summary>
    private bool TryMakeRoomInBudget(long cost)
    {
        ManagedBuffer? victim;
        using (Uninterruptible.Lock(_sortLock))
        {
            // The retention is read on both sides of the total, so that a buffer that moves meanwhile is not taken to be out.
            UnseatAllInUse();
            long retained = _retention.Used;
            long total = _total.Used;
            long outstanding = total - Math.Max(retained, _retention.Used);
            victim = cost <= _total.Limit - Math.Max(outstanding, 0) ? TakeLargest() : null;
        }

        if (victim is null) AwaitIdleRound();
        else Drop(victim);
        return victim is not null;
    }

    /// <summary>Frees retained buffers of at least this many bytes, or all. Returns false if there are none.</summary>
    private bool TryMakeRoomInAllocator(long bytes)
    {
        BufferBatch victims = default;
        using (Uninterruptible.Lock(_sortLock))
        {
            for (long left = Math.Min(bytes, _retention.Used); left > 0 && TakeLargest() is { } victim; left -= victim.Capacity)
            {
                victims.Push(victim);
            }
        }

        Drop(victims);
        AwaitIdleRound();
        return victims.Count > 0;
    }

    private ManagedBuffer? TakeLargest()
    {
        for (int index = Classes.Length - 1; index >= 0 && _retention.Used > 0; index--)
        {
            if (Classes[index].TryTake() is { } buffer) return (ManagedBuffer)buffer;
        }

        return null;
    }

    /// <summary>
    /// Gives the timer time to free what it holds. The wait is bounded, since a block's hook may be waiting for this caller.
    /// </summary>
    private void AwaitIdleRound()
    {
        var spinner = default(SpinWait);
        for (int spins = 0; spins < MostSpinsForIdleRound && Volatile.Read(ref _isTrimmingIdle) != 0; spins++)
        {
            Uninterruptible.Spin(ref spinner);
        }
    }
}
