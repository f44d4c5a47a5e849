using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

public sealed partial class OverflowTests
{
    [Fact]
    public void Copies_from_outside_are_counted_shown_and_limited()
    {
        using var pool = new Capped();
        using Capped.Sample only = pool.Acquire();
        using (Capped.Sample first = only.Copy(), second = first.AddRef().MakeWritable())
        {
            Assert.Equal((1, 2, 3), (pool.OutstandingCount, pool.OverflowCount, pool.GetOutstanding().Count));
            Assert.Contains("1 of 1 out, Overflow = 2,", pool.ToString(), StringComparison.Ordinal);
            Misuse.Fails(BufferError.Exhausted, () => only.Copy().Release(), "Capped", "MaxOverflow of 2");
            Assert.Equal(2, pool.OverflowCount);
        }

        Assert.Equal((0, 1), (pool.OverflowCount, pool.GetOutstanding().Count));
        only.Copy().Release();
    }

    [Fact]
    public void A_copy_counts_until_it_is_released_although_the_pool_is_committed_anew()
    {
        using var pool = new Capped();
        Capped.Sample sample = pool.Acquire(), copy = sample.Copy();
        sample.Release();
        pool.Decommit();
        pool.Commit();
        Assert.Equal((0, 1), (pool.OutstandingCount, pool.OverflowCount));
        copy.Release();
        Assert.Equal(0, pool.OverflowCount);
    }

    [Fact]
    public void A_copy_that_the_pool_can_serve_is_no_overflow()
    {
        using var pool = new Capped(new PoolProperties { Count = 2, Size = 8 });
        using Capped.Sample sample = pool.Acquire(), copy = sample.Copy();
        Assert.Equal((2, 0, 16), (pool.OutstandingCount, pool.OverflowCount, pool.Properties.Alignment));
    }

    [SamplePool(Count = 1, Size = 8, MaxOverflow = 2, TrackLeaks = true)]
    private sealed partial class Capped;
}
