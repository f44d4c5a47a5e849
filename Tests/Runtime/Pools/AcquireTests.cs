using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

public sealed class AcquireTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    [InlineData(1000)]
    public void A_pool_hands_out_its_count_and_no_more_with_exact_counts(int count)
    {
        using var shared = new OpenPool(new PoolProperties(count, 8));
        using var local = new LocalFrames(new PoolProperties(count, 8));
        var random = new Random(count);
        foreach (SamplePool pool in new SamplePool[] { shared, local, shared, local })
        {
            BufferRef[] all = TakeAll(pool);
            Assert.Equal(count, all.Select(Bytes.AddressOf).Distinct().Count());
            random.Shuffle(all);
            Assert.All(all, (sample, index) =>
            {
                Assert.Equal((index, count - index), (pool.FreeCount, pool.OutstandingCount));
                sample.Release();
            });
        }
    }

    [Fact]
    public async Task No_sample_is_stranded_on_the_thread_that_used_it()
    {
        using var pool = new OpenPool(new PoolProperties(300, 8));
        for (int round = 0; round < 3; round++)
        {
            await Eventually.OnThread(() =>
            {
                Array.ForEach(TakeAll(pool), sample => sample.Release());
                for (int use = 0; use < 10_000; use++) pool.Acquire().Release();
            });
            BufferRef[] all = TakeAll(pool);
            await Eventually.OnThread(() => Array.ForEach(all, sample => sample.Release()));
        }
    }

    [Fact]
    public void The_samples_share_one_block()
    {
        var allocator = new ProbeAllocator();
        using var pool = new OpenPool(new PoolProperties(100, 64), allocator);
        Assert.Equal([(6400, 16)], allocator.Requests);
    }

    [Theory]
    [InlineData(5, 1 << 29, 2)]
    [InlineData(3, (1 << 30) + 1, 3)]
    [InlineData(2, int.MaxValue, 2)]
    [Trait("Mode", "Unchecked")]
    public void A_pool_past_2_GiB_takes_as_few_blocks_as_fit(int count, int size, int blocks)
    {
        var allocator = new AddressSpace();
        using var pool = new OpenPool(new PoolProperties(count, size), allocator);
        BufferRef[] all = TakeAll(pool);
        nint[] starts = [.. all.Select(Bytes.AddressOf).Order()];
        Assert.Equal(blocks, allocator.Blocks);
        Assert.All(starts.Zip(starts[1..]), pair => Assert.True(pair.Second - pair.First >= size));
        Assert.All(all, sample => Assert.Equal(size, sample.Span.Length));
        Array.ForEach(all, sample => sample.Release());
    }

    [Theory, MemberData(nameof(Origin.Padded), MemberType = typeof(Origin))]
    public void Every_hand_out_restores_the_full_window(OriginKind kind)
    {
        using var origin = new Origin(kind);
        for (int round = 0; round < 10; round++)
        {
            using BufferRef buffer = origin.AcquireUnwritten();
            Assert.Equal((8, 64), (buffer.Offset, buffer.Length));
            buffer.Resize(-3, 5);
        }
    }

    [Fact]
    public void As_a_source_a_pool_serves_sizes_up_to_its_own()
    {
        using var pool = new OneSlot();
        using BufferSourceLease lease = pool.Lease();
        Assert.All<IBufferSource>([pool, lease], source =>
        {
            Assert.Equal(16, source.MaxBufferSize);
            Assert.False(source.Serves(17) || source.Serves(int.MaxValue));
            Misuse.Rejects("size", () => source.Serves(-1), source.GetType().Name);
            Assert.True(source.TryAcquire(3, out BufferRef small));
            using (small) Assert.Equal((3, 16, false), (small.Length, small.Capacity, source.Serves(3)));
            using OneSlot.Sample whole = pool.Acquire();
            Assert.Equal(16, whole.Length);
        });
    }

    [Fact]
    public async Task A_single_threaded_pool_fails_instead_of_waiting()
    {
        using var pool = new LocalFrames(new PoolProperties(1, 8));
        using (pool.Acquire())
        {
            Misuse.Fails(BufferError.Exhausted, () => pool.Acquire().Release(), nameof(LocalFrames), "ThreadSafe");
            Misuse.Fails(BufferError.Exhausted, () => pool.Acquire(Eventually.Bound).Release());
            Assert.Equal(BufferError.Exhausted, (await Assert.ThrowsAsync<BufferException>(() => pool.AcquireAsync().Bounded())).Error);
            Assert.False(pool.Serves(Timeout.InfiniteTimeSpan));
        }

        LocalFrames.Sample sample = await pool.AcquireAsync();
        await Eventually.OnThread(() => sample.Release());
        Misuse.Fails(BufferError.Stale, () => sample.Release());
        sample.Dispose();
        await Eventually.OnThread(() => pool.Acquire().Release());
        Assert.Equal(1, pool.FreeCount);
    }

    private static BufferRef[] TakeAll(SamplePool pool)
    {
        var all = new List<BufferRef>();
        while (pool.TryAcquire(out BufferRef sample)) all.Add(sample);
        Assert.Equal(pool.Properties.Count, all.Count);
        return [.. all];
    }
}
