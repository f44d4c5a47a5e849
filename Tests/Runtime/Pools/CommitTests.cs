using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

public sealed class CommitTests
{
    private readonly ProbeAllocator _allocator = new();

    [Fact]
    public void Committing_or_decommitting_twice_is_harmless()
    {
        using var pool = new Frames(_allocator);
        pool.Acquire().Release();
        pool.Commit();
        Assert.Equal((PoolState.Committed, 1), (pool.State, _allocator.Requests.Count));
        pool.Decommit();
        pool.Decommit();
        Assert.Equal((PoolState.Decommitted, 0, 4, 0), (pool.State, _allocator.LiveBlocks, pool.FreeCount, pool.OutstandingCount));
        Assert.True(pool.DecommitAsync().IsCompletedSuccessfully);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_uncommitted_pool_refuses_every_request(bool oneIsOut)
    {
        using var shared = new Frames();
        using var local = new LocalFrames();
        foreach (SamplePool pool in new SamplePool[] { shared, local })
        {
            using BufferRef held = oneIsOut ? pool.Acquire() : default;
            pool.Acquire().Release();
            pool.Decommit();
            Misuse.Fails(BufferError.NotCommitted, () => pool.Acquire().Release(), pool.GetType().Name, "Commit");
            Misuse.Fails(BufferError.NotCommitted, () => pool.Acquire(Eventually.Bound).Release());
            await FailsAsNotCommitted(pool.AcquireAsync().Bounded());
            AssertEveryTryFails(pool);
        }
    }

    [Fact]
    public async Task A_disposed_pool_refuses_everything_and_its_samples_stay_valid()
    {
        var pool = new Frames(_allocator);
        using (Frames.Sample held = pool.Acquire())
        {
            pool.Dispose();
            pool.Dispose();
            Action[] uses =
            [
#pragma warning disable ALG1001 // Each call throws.
                () => pool.Acquire().Release(), () =>
                    pool.Acquire(TimeSpan.Zero).Release(), pool.Commit, () => pool.Lease(), () => pool.SetProperties(new(1, 1)),
#pragma warning restore ALG1001
            ];
            Assert.All(uses, use => Misuse.FindsDisposed(pool, use));
            Task<Frames.Sample> refused = pool.AcquireAsync().Bounded();
            await Assert.ThrowsAsync<ObjectDisposedException>(() => refused);
            AssertEveryTryFails(pool);
            pool.Decommit();
            Bytes.Number(held);
            Assert.Equal((1, 63), (_allocator.LiveBlocks, held.Span[63]));
        }

        Assert.Equal(0, _allocator.LiveBlocks);
    }

    [Fact]
    public async Task Decommit_fails_the_current_waiters_even_if_Commit_follows_at_once()
    {
        using var pool = new OneSlot();
        OneSlot.Sample held = pool.Acquire();
        Task blocking = Eventually.Queued(pool, () => pool.Acquire());
        Task<bool> trying = Eventually.Queued(pool, () => pool.Serves(Timeout.InfiniteTimeSpan));
        Task awaiting = pool.AcquireAsync().Bounded();
        pool.Decommit();
        pool.Commit();
        held.Release();
        await FailsAsNotCommitted(blocking);
        await FailsAsNotCommitted(awaiting);
        Assert.False(await trying);
        Assert.Equal(1, pool.FreeCount);
    }

    [Fact]
    public async Task The_memory_is_freed_when_the_last_sample_returns()
    {
        using var pool = new Frames(_allocator);
        Frames.Sample first = pool.Acquire(), second = pool.Acquire();
        Task decommit = pool.DecommitAsync();
        first.Release();
        Frames.Sample share = second.Share(0, 1);
        second.Release();
        share.WritableSpan[0] = 1;
        Assert.Equal((PoolState.Decommitting, 3, 1, 1, false),
            (pool.State, pool.FreeCount, pool.OutstandingCount, _allocator.LiveBlocks, decommit.IsCompleted));
        share.Release();
        Assert.Equal((PoolState.Decommitted, 4, 0), (pool.State, pool.FreeCount, _allocator.LiveBlocks));
        await decommit.WaitAsync(Eventually.Bound);
    }

    [Fact]
    public async Task The_token_of_DecommitAsync_cancels_only_the_wait()
    {
        using var pool = new Frames(_allocator);
        using var cancellation = new CancellationTokenSource();
        Frames.Sample held = pool.Acquire();
        Task impatient = pool.DecommitAsync(cancellation.Token), patient = pool.DecommitAsync();
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => impatient.WaitAsync(Eventually.Bound));
        Assert.Equal(PoolState.Decommitting, pool.State);
        held.Release();
        await patient.WaitAsync(Eventually.Bound);
        Assert.Equal(0, _allocator.LiveBlocks);
    }

    [Fact]
    public async Task Commit_cancels_a_decommit_and_reuses_the_memory()
    {
        using var pool = new Frames(_allocator);
        Frames.Sample held = pool.Acquire();
        Task decommit = pool.DecommitAsync();
        pool.Commit();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => decommit.WaitAsync(Eventually.Bound));
        pool.Acquire().Release();
        held.Release();
        Assert.Equal((PoolState.Committed, 4, 1, 0), (pool.State, pool.FreeCount, _allocator.Requests.Count, _allocator.Frees));
    }

    [Fact]
    public void A_commit_without_room_holds_nothing_and_can_be_tried_again()
    {
        using var pool = new Frames(_allocator);
        pool.Decommit();
        _allocator.Room = 10;
        Misuse.Fails(BufferError.Exhausted, pool.Commit, nameof(Frames), "Probe");
        Misuse.Fails(BufferError.Exhausted, () => new Frames(_allocator).Dispose());
        Assert.Equal((PoolState.Decommitted, 0), (pool.State, _allocator.LiveBlocks));
        _allocator.Room = long.MaxValue;
        pool.Commit();
        pool.Acquire().Release();
    }

    [Fact]
    public void A_commit_that_gets_only_some_of_its_blocks_frees_them()
    {
        var allocator = new AddressSpace { MostBlocks = 2 };
        Misuse.Fails(BufferError.Exhausted, () => new OpenPool(new PoolProperties(3, (1 << 30) + 1), allocator).Dispose());
        Assert.Equal((2, 2), (allocator.Blocks, allocator.Frees));
    }

    [Fact]
    public void A_pool_larger_than_the_machine_is_refused_promptly() =>
        Assert.All([Allocator.SystemMemory, Allocator.NativeMemory], allocator =>
        Misuse.Fails(BufferError.Exhausted, () => new OpenPool(new PoolProperties(1 << 24, 1 << 30), allocator).Dispose()));

    [Fact]
    public async Task A_block_that_fails_to_free_still_ends_the_decommit()
    {
        using var pool = new Frames(_allocator);
        Frames.Sample held = pool.Acquire();
        int returns = 0;
        pool.SampleReturned += (_, _) => returns++;
        Task decommit = pool.DecommitAsync();
        _allocator.Failing = "Free";
        Assert.Throws<IOException>(() => held.Release());
        await decommit.WaitAsync(Eventually.Bound);
        Assert.Equal((PoolState.Decommitted, 1, 1), (pool.State, _allocator.Frees, returns));
    }

    private static async Task FailsAsNotCommitted(Task waiter) =>
        Assert.Equal(BufferError.NotCommitted, (await Assert.ThrowsAsync<BufferException>(() => waiter)).Error);

    private static void AssertEveryTryFails(SamplePool pool) =>
        Assert.False(pool.Serves() || pool.Serves(Timeout.InfiniteTimeSpan) || pool.Serves(1));
}
