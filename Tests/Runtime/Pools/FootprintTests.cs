using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

[Collection(nameof(Alone))]
public sealed class FootprintTests
{
    public static TheoryData<OriginKind> Reusing =>
        [OriginKind.Pool, OriginKind.SingleThreadedPool, OriginKind.GuardedPool, OriginKind.ObservedPool, OriginKind.NativePool,
            OriginKind.Manager];

    [Theory, MemberData(nameof(Reusing))]
    [Trait("Mode", "Unchecked")]
    public void References_and_maps_allocate_nothing_in_steady_state(OriginKind kind)
    {
        using var origin = new Origin(kind);
        AssertAllocatesNothing(() =>
        {
            BufferRef buffer = origin.AcquireUnwritten();
            buffer.WritableMemory.Span[0] = buffer.WritableSpan[1];
            buffer.GetWritableHeader<MediaHeader>().MediaStart = 1;
            using (WriteMap outer = buffer.MapReadWrite())
            using (ReadMap inner = buffer.MapRead())
            {
                outer.Memory.Span[0] = inner.Span[1];
            }

            using BufferRef share = buffer.Share(1, 2);
            using BufferRef copy = buffer.AddRef().MakeWritable();
            share.MapRead().Unmap();
            for (int move = 0; move < 20; move++) buffer = buffer.Move();
            buffer.Release();
        });
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void Every_way_of_acquiring_allocates_nothing()
    {
        using var pool = new GuardedFrames();
        using var manager = new Messages();
        using BufferSourceLease lease = manager.Lease();
        AssertAllocatesNothing(() =>
        {
            pool.Acquire().Release();
            pool.Acquire(Eventually.Bound).Release();
            Eventually.Completed(pool.AcquireAsync()).Release();
            if (pool.TryAcquire(out GuardedFrames.Sample sample)) sample.Release();
            manager.Acquire(100_000).Release();
            if (lease.TryAcquire(5, out BufferRef buffer)) buffer.Release();
        });
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void Waiting_and_being_refused_allocate_nothing()
    {
        using var pool = new OneSlot();
        using var cancellation = new CancellationTokenSource();
        AssertAllocatesNothing(() =>
        {
            OneSlot.Sample held = pool.Acquire();
            ValueTask<OneSlot.Sample> waiter = pool.AcquireAsync(cancellation.Token);
            Assert.False(waiter.IsCompleted || pool.Serves());
            held.Release();
            Eventually.Completed(waiter).Release();
        });
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void Bursts_larger_than_a_threads_cache_allocate_nothing()
    {
        var burst = new BufferRef[1000];
        using var pool = new OpenPool(new PoolProperties(burst.Length / 2, 8));
        using var manager = new OpenManager();
        AssertAllocatesNothing(rounds: 20, action: () =>
        {
            for (int index = 0; index < burst.Length; index++) burst[index] = index % 2 == 0 ? pool.Acquire() : manager.Acquire(8);
            foreach (BufferRef buffer in burst) buffer.Release();
        });
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void A_samples_bookkeeping_is_under_256_bytes()
    {
        var properties = new PoolProperties(10_000, 16);
        Func<SamplePool>[] pools =
            [() => new OpenPool(properties, Allocator.NativeMemory), () => new Frames(properties, Allocator.NativeMemory)];
        Assert.All(pools, create =>
        {
            var all = new BufferRef[properties.Count];
            long before = GC.GetAllocatedBytesForCurrentThread();
            using SamplePool pool = create();
            for (int index = 0; index < all.Length; index++) all[index] = pool.Acquire();
            foreach (BufferRef sample in all) sample.Release();
            Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / all.Length, 0, 255);
        });
    }

    private static void AssertAllocatesNothing(Action action, int rounds = 2000)
    {
        for (int round = 0; round < rounds; round++) action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int round = 0; round < rounds; round++) action();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
