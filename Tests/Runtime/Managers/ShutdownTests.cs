using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

public sealed class ShutdownTests
{
    private readonly ProbeAllocator _allocator = new();

    [Fact]
    public void A_disposed_manager_refuses_requests_and_frees_each_buffer_as_it_returns()
    {
        var manager = new OpenManager(_allocator);
        manager.Acquire(10).Release();
        manager.Acquire(1000).Release();
        using (OpenManager.Sample held = manager.Acquire(10))
        {
            manager.Dispose();
            manager.Dispose();
            manager.Trim();
            Misuse.FindsDisposed(manager, () => manager.Acquire(1000).Release());
#pragma warning disable ALG1001 // The call throws.
            Misuse.FindsDisposed(manager, () => manager.Lease());
#pragma warning restore ALG1001
            Assert.False(manager.Serves(1000));
            Bytes.Number(held);
            Assert.Equal((1, 1, 9), (_allocator.LiveBlocks, manager.OutstandingCount, held.Span[9]));
        }

        Assert.Equal((0, 0, 0), (_allocator.LiveBlocks, manager.RetainedBytes, manager.OutstandingBytes));
    }

    [Theory, MemberData(nameof(Orders))]
    public void A_source_shuts_down_with_the_last_of_its_holders_and_each_counts_once(bool isPool, int[] order)
    {
        IBufferSource source = isPool ? new Frames(_allocator) : new Messages(_allocator);
        BufferSourceLease Lease() => isPool ? ((SamplePool)source).Lease() : ((BufferManager)source).Lease();
        IBufferSource[] holders = [source, Lease(), Lease()];
        Assert.All(holders, holder => Assert.Equal(isPool ? 64 : int.MaxValue, holder.MaxBufferSize));
        for (int disposed = 0; disposed <= order.Length; disposed++)
        {
            foreach (int index in order.Take(disposed)) ((IDisposable)holders[index]).Dispose();
            Assert.All(holders, (holder, index) =>
            {
                Assert.Equal(!order.Take(disposed).Contains(index), holder.TryAcquire(8, out BufferRef buffer));
                buffer.Dispose();
            });
            Assert.Equal(disposed < order.Length ? 1 : 0, _allocator.LiveBlocks);
        }
    }

    public static IEnumerable<object[]> Orders =>
        from isPool in new[] { true, false }
        from order in new int[][] { [0, 1, 2], [1, 0, 2], [2, 1, 0] }
        select new object[] { isPool, order };

    [Fact]
    public async Task A_pools_waiters_fail_when_it_shuts_down()
    {
        var pool = new OneSlot(_allocator);
        BufferSourceLease lease = pool.Lease();
        using (pool.Acquire())
        {
            Task waiter = pool.AcquireAsync().Bounded();
            pool.Dispose();
            Assert.Equal(PoolState.Committed, pool.State);
            Misuse.FindsDisposed(pool, () => pool.Acquire().Release());
            Misuse.FindsDisposed(pool, pool.Decommit);
            lease.Dispose();
            Assert.Equal(BufferError.NotCommitted, (await Assert.ThrowsAsync<BufferException>(() => waiter)).Error);
            Assert.Equal(1, _allocator.LiveBlocks);
        }

        Assert.Equal(0, _allocator.LiveBlocks);
    }
}
