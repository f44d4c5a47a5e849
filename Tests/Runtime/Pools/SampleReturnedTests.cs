using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

public sealed class SampleReturnedTests
{
    [Fact]
    public void It_fires_once_per_return_after_the_sample_is_back()
    {
        using var shared = new Frames();
        using var local = new LocalFrames();
        Assert.All<SamplePool>([shared, local], pool =>
        {
            var free = new List<int>();
            void OnReturned(object? sender, EventArgs e) => free.Add(((SamplePool)sender!).FreeCount);
            BufferRef early = pool.Acquire();
            pool.Acquire().Release();
            pool.SampleReturned += OnReturned;
            pool.Acquire().Move().Release();
            BufferRef share = early.Share(0, 1);
            early.Release();
            Assert.Equal([3], free);
            share.Release();
            share.Dispose();
            pool.SampleReturned -= OnReturned;
            pool.Acquire().Release();
            Assert.Equal([3, 4], free);
        });
    }

    [Fact]
    public void It_fires_while_decommitting_and_after_the_next_commit()
    {
        using var pool = new Frames();
        var states = new List<PoolState>();
        pool.SampleReturned += (_, _) => states.Add(pool.State);
        using (Frames.Sample first = pool.Acquire(), second = pool.Acquire()) pool.Decommit();
        pool.Commit();
        pool.Acquire().Release();
        Assert.Equal([PoolState.Decommitting, PoolState.Decommitted, PoolState.Committed], states);
    }

    [Fact]
    public void A_handler_can_take_the_sample_that_returned()
    {
        using var pool = new OneSlot();
        var taken = new List<OneSlot.Sample>();
        pool.SampleReturned += (_, _) =>
        {
            if (taken.Count == 0 && pool.TryAcquire(out OneSlot.Sample sample)) taken.Add(sample);
        };
        pool.Acquire().Release();
        Assert.Single(taken).Release();
    }

    [Fact]
    public void A_handler_that_throws_loses_no_sample_and_no_waiter()
    {
        using var pool = new OneSlot();
        pool.SampleReturned += (_, _) => throw new IOException();
        OneSlot.Sample held = pool.Acquire();
        ValueTask<OneSlot.Sample> waiter = pool.AcquireAsync();
        Assert.Throws<IOException>(() => held.Release());
        Assert.Throws<IOException>(() => Eventually.Completed(waiter).Release());
        Assert.Equal((false, 1), (held.IsAlive, pool.FreeCount));
    }
}
