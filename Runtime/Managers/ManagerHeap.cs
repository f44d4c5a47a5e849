namespace AllocGen;

/// <summary>A manager's memory: its size classes and its two budgets. It owns the buffers that no class can keep.</summary>
internal sealed partial class ManagerHeap : BufferOwner
{
    private readonly Allocator _allocator;
    private readonly ByteBudget _total;

    // Every buffer that exists, if leaks are tracked; guarded by itself.
    private readonly HashSet<BufferCell>? _ledger;

    // The number of buffers that exist. Read with acquire, changed by interlocked operations.
    private int _buffers;

    public ManagerHeap(string name, BufferManagerAttribute policy, BufferLayout layout, Allocator allocator) : base(name, layout, Atomics.ThreadSafe)
    {
        _allocator = allocator;
        _total = new ByteBudget(policy.MaxBytes == 0 ? long.MaxValue : policy.MaxBytes);
        _ledger = policy.TrackLeaks ? [] : null;
        Retention = new ByteBudget(Math.Min(policy.MaxRetainedBytes, _total.Limit));
        Features = layout.Features | (policy.TrackLeaks ? Features.TrackLeaks : 0);

        int classes = 0;
        while (classes < SizeClasses.Count && SizeClasses.CapacityOf(classes) <= Retention.Limit) classes++;
        Classes = new SizeClass[classes];
        for (int index = 0; index < classes; index++) Classes[index] = new SizeClass(this, SizeClasses.CapacityOf(index));
    }

    /// <summary>The classes small enough to be retained. A larger buffer gets just the capacity it needs.</summary>
    public SizeClass[] Classes { get; }

    public ByteBudget Retention { get; }

    public Features Features { get; }

    public Readings Read()
    {
        long retained = 0, free = 0;
        foreach (SizeClass sizeClass in Classes)
        {
            long count = sizeClass.FreeCount;
            free += count;
            retained += count * sizeClass.Capacity;
        }

        // A buffer on the move can be counted twice, or after it was freed.
        long total = _total.Used;
        return new(Name)
        {
            Used = Math.Max(Volatile.Read(ref _buffers) - free, 0),
            Free = free,
            RetainedBytes = Math.Min(retained, Math.Min(Retention.Limit, total)),
            ReservedBytes = total,
        };
    }

    public IReadOnlyList<OutstandingSample> GetOutstanding()
    {
        if (_ledger is null) return [];
        lock (_ledger) return LeakRecord.Collect(_ledger);
    }

    /// <summary>Reuses a buffer or allocates one, dropping retained ones to make room. Returns default to refuse.</summary>
    public Claim TryClaim(int size, out bool overBudget) => TryClaim(Layout.CapacityFor(size), _allocator, out overBudget);

    public BufferException Refusal(int size, bool overBudget) => overBudget
        ? new(BufferError.Exhausted, $"{Name} cannot serve {size} bytes within its MaxBytes of {_total.Limit}: {_total.Used} are out. Release buffers, raise MaxBytes, or use TryAcquire.")
        : Errors.NoRoom(Name, _allocator, size);

    public override BufferRef AcquireForCopy(int size, out bool overflowed)
    {
        long capacity = Layout.CapacityFor(size);
        Claim claim = default;
        bool overBudget = false;
        if (ClassFor(capacity)?.TryClaimSeated(singleThreaded: false, out claim) != true) claim = TryClaim(capacity, _allocator, out overBudget);
        overflowed = claim.Buffer is null && !overBudget;
        if (overflowed) claim = TryClaim(capacity, Allocator.SystemMemory, out overBudget);
        return claim.Buffer is null ? throw Refusal(size, overBudget) : claim.HandOut(Features, Layout.Fresh(size));
    }

    public override void Return(BufferCell buffer) => Free(buffer);

    /// <summary>Counts a returning buffer as retained, if the cap allows.</summary>
    public bool TryRetain(int capacity)
    {
        if (Retention.TryTake(capacity)) return true;

        // Seats count against the cap while their buffers are in use, but must not displace one that is free.
        foreach (SizeClass sizeClass in Classes) sizeClass.UnseatOwnInUse();
        return Retention.TryTake(capacity);
    }

    public void Free(BufferCell buffer)
    {
        (buffer.Owner as SizeClass)?.Withdraw(buffer);
        if (_ledger is not null)
        {
            lock (_ledger) _ledger.Remove(buffer);
        }

        buffer.Forget();
        try
        {
            buffer.Block.Release();
        }
        finally
        {
            // Only now, so that the allocator never holds more than the budget.
            Interlocked.Decrement(ref _buffers);
            _total.Give(buffer.Capacity);
        }
    }

    private SizeClass? ClassFor(long capacity) => SizeClasses.IndexOf(capacity) is var index && index < Classes.Length ? Classes[index] : null;

    private Claim TryClaim(long capacity, Allocator allocator, out bool overBudget)
    {
        SizeClass? sizeClass = allocator == _allocator ? ClassFor(capacity) : null;
        overBudget = false;
        for (bool lastTry = false; ; lastTry = !TryMakeRoom())
        {
            if (sizeClass?.TryClaimAny() is { Buffer: not null } reused) return reused;
            if (TryAllocate(sizeClass, sizeClass?.Capacity ?? (int)capacity, allocator, out overBudget) is { } created) return Claim.Detached(created);
            if (lastTry) return default;
        }
    }

    private ManagedBuffer? TryAllocate(SizeClass? sizeClass, int capacity, Allocator allocator, out bool overBudget)
    {
        overBudget = !_total.TryTake(capacity);
        if (overBudget) return null;

        MemoryBlock? block = null;
        try
        {
            block = allocator.TryAllocateBlock((long)Layout.Lead + capacity, Layout.Alignment);
        }
        finally
        {
            if (block is null) _total.Give(capacity);
        }

        if (block is null) return null;
        var buffer = new ManagedBuffer(sizeClass ?? (BufferOwner)this, block, capacity) { Leak = _ledger is null ? null : new() };
        Interlocked.Increment(ref _buffers);
        if (_ledger is not null)
        {
            lock (_ledger) _ledger.Add(buffer);
        }

        return buffer;
    }
}
