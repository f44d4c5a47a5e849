using static AllocGen.BufferError;

namespace AllocGen.Tests;

/// <summary>
/// Decommit, Commit and Dispose against acquiring, waiting and releasing: the memory is freed once, after the last sample and without
/// fail.
/// </summary>
public class CommitTests
{
    [Theory, EachSeating]
    public void A_decommit_finishes_with_the_last_release(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(2, seating);
        BufferRef held = pool.Take().Own();
        Task? decommit = null;
        Race.Run(
            () =>
            {
                pool.TryUse();
                pool.TryUse();
            },
            () =>
            {
                decommit = pool.DecommitAsync();
                Assert.False(pool.TryAcquire(out _));
            },
            () => held.Finish());
        Assert.True(decommit!.IsCompletedSuccessfully);
        pool.AssertFreed();
    });

    [Theory, EachSeating]
    public void No_acquire_that_begins_after_a_decommit_succeeds(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(2, seating);
        BufferRef held = pool.Take();
        bool closed = false;
        void Acquire()
        {
            for (int round = 0; round < 2; round++)
            {
                bool wasClosed = closed;
                Assert.False(pool.TryUse() && wasClosed);
            }
        }

        Race.Run(Acquire, Acquire, () =>
        {
            pool.Decommit();
            closed = true;
        });
        Assert.Equal((PoolState.Decommitting, 1), (pool.State, pool.OutstandingCount));
        held.Release();
        pool.AssertFreed();
    });

    [Theory, EachSeating]
    public void A_decommit_leaves_no_waiter_asleep(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating);
        BufferRef kept = default;
        void Wait() => Succeeds(() => kept = pool.WaitEitherWay().Own(), NotCommitted);
        Race.Run(Wait, Wait, pool.Decommit);
        if (kept != default) kept.Finish();
        pool.AssertFreed();
    });

    [Theory, EachSeating]
    public void Decommit_and_commit_against_acquire_wait_cancel_and_release_leave_a_whole_pool(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(Race.Pick(1, 2), seating);
            BufferRef held = References.Any(pool.Take().Own());
            using var source = new CancellationTokenSource();
            Task? decommit = null;
            Race.Run(
                () =>
                {
                    held.Finish();
                    pool.TryUse();
                    Cancellation.Request(source);
                },
                () =>
                {
                    decommit = pool.DecommitAsync();
                    pool.Commit();
                },
                () => Succeeds(() => pool.UseUnlessCancelled(source.Token), NotCommitted),
                () => Succeeds(() => pool.WaitEitherWay().Use(), NotCommitted));

            // The memory was reused if, and only if, the commit cancelled the decommit.
            Assert.Equal((true, decommit!.IsCanceled ? 1 : 2), (decommit.IsCompleted, pool.Memory.Allocated));
            pool.AssertWhole();
        },
        count: 1500);

    [Theory, EachSeating]
    public void A_share_that_races_a_release_and_a_decommit_never_sees_freed_memory(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(1, seating);
            BufferRef held = References.Any(pool.Take().Own());
            void Share()
            {
                using BufferRef share = held.AddRef();
                share.AssertOwned();
            }

            Race.Run(held.Release, () => Succeeds(Share, Stale), pool.Decommit);
            pool.AssertFreed();
        },
        count: 500);

    [Theory, EachSeating]
    public void A_pool_serves_its_lease_until_both_are_disposed(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(2, seating);
            BufferSourceLease lease = pool.Lease();
            Race.Run(
                () =>
                {
                    lease.Take().Use();
                    lease.Dispose();
                },
                pool.Dispose,
                () => pool.TryUse());
            pool.AssertFreed();
        },
        count: 500);
}
