namespace AllocGen;

/// <summary>A pool's samples, from one commit until their memory is freed.</summary>
internal sealed class PoolStore : Recycler
{
    private const int MostSeats = 256;
    private const int Looks = 12;
    private const int SpinsBetweenLooks = 16;

    /// <summary>The whole payload.</summary>
    public readonly Window Window;

    private readonly SamplePool _pool;
    private readonly Features _features;
    private readonly PoolMemory _memory;
    private readonly Overflow _overflow;
    private volatile bool _freed;

    public PoolStore(SamplePool pool, int count, int size, BufferLayout layout, Features features, Allocator allocator)
        : base(pool.Name, layout, new Atomics((features & Features.SingleThreaded) == 0), Math.Min(count, MostSeats))
    {
        _pool = pool;
        _features = features;
        _overflow = new Overflow(this, pool.Overflow, allocator);
        Count = count;
        Window = layout.Fresh(size);
        _memory = new PoolMemory(Count, (int)Capacity, layout);
        Stack.Table = _memory.Allocate(this, allocator, (features & Features.TrackLeaks) != 0);

        // Either way, the first sample is the first to be taken.
        for (int index = 0; index < Count; index++) Stack.Push(Stack.Table[CheckedMode.IsEnabled ? index : Count - 1 - index]!);
    }

    public int Count { get; }

    /// <summary>Whether the pool has taken the store over from the call that made it.</summary>
    public bool WasOpened { get; set; }

    public long Capacity => Layout.CapacityFor(Window.Length);

    public int OutstandingCount => _freed ? 0 : Math.Max(Count - FreeCount, 0);

    private bool MustQueue => ((PoolHolds)Holds & (PoolHolds.Waiters | PoolHolds.Closed)) != 0;

    public void Hold(PoolHolds holds)
    {
        if (Holds != (int)holds) Holds = (int)holds;
    }

    /// <summary>Takes a free sample, unless that would jump the queue.</summary>
    public Claim TryClaimInTurn() => MustQueue ? default : TryClaimAny();

    /// <summary>
    /// Does what <see cref="TryClaimInTurn"/> does, but if none is free first watches for some microseconds, which is cheaper than
    /// sleeping and leaves the seats as they are.
    /// It looks seldom, so as not to take the cache lines away from the thread that is releasing.
    /// </summary>
    public Claim TryClaimSoon()
    {
        int looks = MustQueue || Environment.ProcessorCount == 1 || HasFree ? 0 : Looks;
        for (; looks > 0 && !MustQueue && Stack.IsEmpty; looks--)
        {
            Thread.SpinWait(SpinsBetweenLooks);
            if (TryClaimSeated(singleThreaded: false, out Claim claim)) return claim;
        }

        return TryClaimInTurn();
    }

    /// <summary>Hands out a sample with a shorter window, or returns default.</summary>
    public BufferRef TryAcquire(int size)
    {
        if (size > Window.Length) return default;
        if (!TryClaimSeated(!Atomics.IsThreadSafe, out Claim claim)) claim = TryClaimInTurn();
        return claim.Buffer is null ? default : claim.HandOut(_features, Layout.Fresh(size));
    }

    public override void Return(BufferCell buffer)
    {
        Stack.Push(buffer);
        if (Holds is var holds and not 0) _pool.OnReturned((PoolHolds)holds);
    }

    /// <summary>Returns a sample that was taken and never handed out. The caller settles the pool.</summary>
    public void PutBack(BufferCell sample)
    {
        sample.Leak?.Cancel();
        Stack.Push(sample);
    }

    public override BufferRef AcquireForCopy(int size, out bool overflowed)
    {
        BufferRef copy = TryAcquire(size);
        overflowed = copy.IsDefault;
        return overflowed ? _overflow.Allocate(size) : copy;
    }

    /// <summary>Takes every sample out of circulation, if all are on the stack.</summary>
    public bool TryTakeAll() => _freed = Stack.TryTakeAll();

    public void Free()
    {
        foreach (BufferCell? sample in Stack.Table) sample!.Forget();
        Stack.Table = [];
        _memory.Free();
    }

    public List<OutstandingSample> GetOutstanding(long now) => LeakRecord.Collect(Stack.Table, now);

    /// <summary>Owns the copies for which the pool had no sample. Copies of those try the pool again.</summary>
    private sealed class Overflow(PoolStore store, OverflowCopies copies, Allocator allocator)
        : Unpooled(store.Name, store.Layout, allocator)
    {
        public BufferRef Allocate(int size)
        {
            copies.Reserve();
            BufferRef copy = default;
            try
            {
                copy = base.AcquireForCopy(size, out _);
                copies.Enrol(copy.Buffer);
                return copy;
            }
            catch
            {
                copies.Cancel();
                copy.Dispose();
                throw;
            }
        }

        public override void Return(BufferCell buffer)
        {
            try
            {
                base.Return(buffer);
            }
            finally
            {
                copies.Remove(buffer);
            }
        }

        public override BufferRef AcquireForCopy(int size, out bool overflowed) => store.AcquireForCopy(size, out overflowed);
    }
}
