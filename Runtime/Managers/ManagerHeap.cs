namespace AllocGen;

/// <summary>A manager's memory: its size classes and its two budgets. This part hands buffers out and takes them back.</summary>
/// <remarks>Taking a buffer back cannot fail for want of memory: one that cannot be kept is freed.</remarks>
internal sealed partial class ManagerHeap : BufferOwner
{
    private readonly Allocator _allocator;
    private readonly AlignedSlabs? _slabs;
    private readonly BufferLedger? _ledger;

    // MaxBytes and MaxRetainedBytes. Both count each buffer by its cost.
    private readonly ByteBudget _total;
    private readonly ByteBudget _retention;

    // The most memory that the budget and the allocator admit.
    private readonly long _memoryLimit;

    // The number and the capacity of the buffers that exist. Read with acquire, changed by interlocked operations.
    private int _buffers;
    private long _capacity;

    public ManagerHeap(string name, ManagerLimits limits, BufferLayout layout, Allocator allocator, bool trackLeaks)
        : base(name, layout, Atomics.ThreadSafe)
    {
        _allocator = allocator;
        _slabs = AlignedSlabs.For(allocator, layout);
        _ledger = trackLeaks ? new() : null;
        _total = new ByteBudget(limits.MaxBytes == 0 ? long.MaxValue : limits.MaxBytes);
        _retention = new ByteBudget(Math.Min(limits.MaxRetainedBytes, _total.Limit));
        Features = layout.Features | (trackLeaks ? Features.TrackLeaks : 0);

        long largest = _total.Limit;
        if (allocator.MaxBufferSize < int.MaxValue) largest = Math.Min(largest, allocator.MaxBufferSize - layout.Lead);
        _memoryLimit = largest;
        MaxBufferSize = (int)Math.Clamp(largest - layout.CapacityFor(0), 0, int.MaxValue);

        int classes = 0;
        while (classes < SizeClasses.Count && SizeClasses.CapacityOf(classes) <= Math.Min(_retention.Limit, largest)) classes++;
        Classes = new SizeClass[classes];
        for (int index = 0; index < classes; index++) Classes[index] = new SizeClass(this, SizeClasses.CapacityOf(index));
    }

    /// <summary>The classes small enough to be retained. A larger buffer gets just the capacity it needs.</summary>
    public SizeClass[] Classes { get; }

    public Features Features { get; }

    public long MaxRetainedBytes => _retention.Limit;

    /// <summary>The largest size that the budget and the allocator admit.</summary>
    public int MaxBufferSize { get; }

    public Readings Read()
    {
        long sortings = Volatile.Read(ref _sortings);
        Readings readings = ReadNow();
        if (!WasSortedSince(sortings)) return readings;
        using (Uninterruptible.Lock(_sortLock)) return ReadNow();
    }

    public IReadOnlyList<OutstandingSample> GetOutstanding() => _ledger?.GetOutstanding() ?? [];

    /// <summary>Reuses a buffer or allocates one, dropping retained ones to make room. Returns default to refuse.</summary>
    public Claim TryClaim(int size, out bool overBudget) => TryClaim(Layout.CapacityFor(size), _allocator, out overBudget);

    public BufferException Refusal(int size, bool overBudget) => overBudget
        ? new(BufferError.Exhausted,
            $"{Name} cannot serve {size} bytes within its MaxBytes of {_total.Limit}: " +
            $"{Math.Max(_total.Used - _retention.Used, 0)} are out. Release buffers, raise MaxBytes, or use TryAcquire.")
        : Errors.NoRoom(Name, _allocator, size);

    public override BufferRef AcquireForCopy(int size, out bool overflowed)
    {
        long capacity = Layout.CapacityFor(size);
        int index = ClassIndexFor(capacity);
        bool overBudget = false;
        if (index == ManagedBuffer.NoClass || !ClassAt(index).TryClaimSeated(singleThreaded: false, out Claim claim))
        {
            claim = TryClaim(capacity, _allocator, out overBudget);
        }

        overflowed = claim.Buffer is null && !overBudget && _allocator != Allocator.SystemMemory;
        if (overflowed) claim = TryClaim(capacity, Allocator.SystemMemory, out overBudget);
        return claim.Buffer is null ? throw Refusal(size, overBudget) : claim.HandOut(Features, Layout.Fresh(size));
    }

    public override void Return(BufferCell buffer)
    {
        var managed = (ManagedBuffer)buffer;
        if (managed.ClassIndex != ManagedBuffer.NoClass && TryRetain(CostOf(managed.Capacity))) Keep(managed);
        else Free(managed);
    }

    public override void OnUnseated(BufferCell buffer) => LeaveRetention(buffer.Capacity);

    /// <summary>Stops counting a buffer as retained.</summary>
    public void LeaveRetention(int capacity) => _retention.Give(CostOf(capacity));

    /// <summary>
    /// What a buffer counts for in the budgets. One that the alignment leaves in a mostly unused slot counts as that slot.
    /// </summary>
    private long CostOf(int capacity) =>
        _slabs is not null && capacity < Layout.Alignment / 2 ? Math.Min(Layout.Alignment, _total.Limit) : capacity;

    private int ClassIndexFor(long capacity) =>
        SizeClasses.IndexOf(capacity) is var index && index < Classes.Length ? index : ManagedBuffer.NoClass;

    private SizeClass ClassAt(int index) => Volatile.Read(ref Classes[index]);

    private Readings ReadNow()
    {
        long retained = 0, free = 0;
        foreach (SizeClass sizeClass in Classes)
        {
            long count = sizeClass.FreeCount;
            free += count;
            retained += count * sizeClass.Capacity;
        }

        // A buffer on the move can be counted twice, or after it was freed.
        long capacity = Volatile.Read(ref _capacity);
        return new(Name)
        {
            Used = Math.Max(Volatile.Read(ref _buffers) - free, 0),
            Free = free,
            RetainedBytes = Math.Min(retained, Math.Min(_retention.Limit, capacity)),
            ReservedBytes = capacity,
        };
    }

    private Claim TryClaim(long capacity, Allocator allocator, out bool overBudget)
    {
        // What can never be served costs the manager none of its free buffers.
        overBudget = capacity > _total.Limit;
        if (overBudget || !allocator.CanAddress(Layout.Lead + capacity, Layout.Alignment)) return default;

        int index = allocator == _allocator ? ClassIndexFor(capacity) : ManagedBuffer.NoClass;
        int rounded = index == ManagedBuffer.NoClass ? (int)capacity : SizeClasses.CapacityOf(index);
        bool isLastTry = false;
        for (int refusals = 0; ;)
        {
            if (index != ManagedBuffer.NoClass && TryReuse(index, isLastTry) is { Buffer: not null } reused) return reused;
            if (TryAllocate(index, rounded, allocator, out overBudget) is { } created) return Claim.Detached(created);
            if (isLastTry) return default;

            if (overBudget)
            {
                isLastTry = !TryMakeRoomInBudget(CostOf(rounded));
            }
            else
            {
                // Each refusal by the GC is a full collection. So free as much as is asked for, then everything, and then give up.
                if (allocator.CanNeverSupply(rounded)) return default;
                isLastTry = !TryMakeRoomInAllocator(refusals == 0 ? rounded : long.MaxValue) || refusals++ > 0;
            }
        }
    }

    /// <summary>
    /// A full search unseats every buffer in use, which scrambles the seats of a thread whose working set is still growing.
    /// So only the last try makes one. A buffer that a look misses while it moves costs no more than a new one.
    /// </summary>
    private Claim TryReuse(int index, bool isLastTry)
    {
        long sortings = Volatile.Read(ref _sortings);
        Claim claim = isLastTry ? ClassAt(index).TryClaimAny() : ClassAt(index).TryClaimIfSeen();
        if (claim.Buffer is not null || !WasSortedSince(sortings)) return claim;
        using (Uninterruptible.Lock(_sortLock)) return ClassAt(index).TryClaimAny();
    }

    private ManagedBuffer? TryAllocate(int classIndex, int capacity, Allocator allocator, out bool overBudget)
    {
        long cost = CostOf(capacity);
        overBudget = !_total.TryTake(cost);
        if (overBudget) return null;

        ManagedBuffer? buffer = null;
        try
        {
            buffer = TryCreate(classIndex, capacity, allocator);
            return buffer;
        }
        finally
        {
            if (buffer is null) _total.Give(cost);
        }
    }

    private ManagedBuffer? TryCreate(int classIndex, int capacity, Allocator allocator)
    {
        bool isPartOfSlab = _slabs?.Serves(capacity) == true;
        int lead = isPartOfSlab ? 0 : Layout.Lead;
        MemoryBlock? block = isPartOfSlab
            ? _slabs!.TryTake(capacity, spareBytes: _total.Limit - _total.Used)
            : allocator.TryAllocateBlock((long)lead + capacity, Layout.Alignment);
        if (block is null) return null;

        ManagedBuffer buffer;
        try
        {
            buffer = new ManagedBuffer(this, block, lead, capacity, classIndex) { Leak = _ledger is null ? null : new() };
            _ledger?.Add(buffer);
        }
        catch (OutOfMemoryException)
        {
            block.Release();
            return null;
        }

        Interlocked.Increment(ref _buffers);
        Interlocked.Add(ref _capacity, capacity);
        return buffer;
    }

    /// <summary>Counts a returning buffer as retained, if the cap allows.</summary>
    private bool TryRetain(long cost)
    {
        if (_retention.TryTake(cost)) return true;

        // Seats count against the cap while their buffers are in use, but must not displace one that is free.
        UnseatAllInUse();
        return _retention.TryTake(cost);
    }

    private void UnseatAllInUse()
    {
        foreach (SizeClass sizeClass in Classes) sizeClass.UnseatAllInUse();
    }

    /// <summary>Puts a buffer that counts as retained among the free ones.</summary>
    private void Keep(ManagedBuffer buffer)
    {
        SizeClass sizeClass = ClassAt(buffer.ClassIndex);
        if (!sizeClass.TryPush(buffer))
        {
            Drop(buffer);
        }
        else if (sizeClass.IsHeld)
        {
            // After the push's fence: either the sweep of whoever closed the class finds the buffer, or the closing is seen here.
            BufferBatch free = default;
            sizeClass.TakeAll(ref free);
            if (_isShutDown) Drop(free);
            else KeepAll(free);
        }
    }

    private void KeepAll(BufferBatch batch)
    {
        // Only classes of system memory are replaced, so no block's hook can throw here.
        while (batch.TryPop() is { } buffer) Keep(buffer);
    }

    /// <summary>Frees a buffer that counts as retained.</summary>
    private void Drop(ManagedBuffer buffer)
    {
        try
        {
            Free(buffer);
        }
        finally
        {
            // Last, so that the total less the retention never overstates what is out.
            LeaveRetention(buffer.Capacity);
        }
    }

    /// <summary>Frees every buffer although a block's hook throws, and then throws the first such exception.</summary>
    private void Drop(BufferBatch batch)
    {
        FirstFailure failure = default;
        while (batch.TryPop() is { } buffer)
        {
            try
            {
                Drop(buffer);
            }
            catch (Exception error)
            {
                failure.Keep(error);
            }
        }

        failure.ThrowIfAny();
    }

    private void Free(ManagedBuffer buffer)
    {
        if (buffer.ClassIndex != ManagedBuffer.NoClass) ClassAt(buffer.ClassIndex).Withdraw(buffer);
        _ledger?.Remove(buffer);
        buffer.Forget();
        try
        {
            buffer.Block.Release();
        }
        finally
        {
            // Only now, so that the allocator never holds more than the budget.
            Interlocked.Decrement(ref _buffers);
            Interlocked.Add(ref _capacity, -buffer.Capacity);
            _total.Give(CostOf(buffer.Capacity));
        }
    }
}
