namespace AllocGen.Tests;

/// <summary>Waiters against releases, cancellation and timeouts. A lost wake-up shows as a deadlock.</summary>
public class WaitingTests
{
    [Theory, EachSeating]
    public void A_release_wakes_a_waiter_that_is_just_arriving(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating, Race.Pick(Zeroing.None, Zeroing.OnRelease));
        BufferRef held = References.Any(pool.Take().Own());
        Action release = () => held.Finish(), wait = () => pool.WaitEitherWay().Use();
        Race.Run(Race.Pick<Action[]>([release, wait], [wait, release]));
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void No_waiter_sleeps_while_a_sample_is_free(Seating seating) => Explore.Schedules(() =>
    {
        // The waiters keep what they get, so one release cannot make up for the other's lost wake-up.
        TestPool pool = TestPool.Create(2, seating);
        BufferRef held = pool.Take(), first = default, second = default;
        Race.Run(
            () =>
            {
                pool.TryUse();
                held.Release();
            },
            () => first = pool.WaitEitherWay().Own(),
            () => second = pool.WaitEitherWay().Own());
        first.Finish();
        second.Finish();
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void Threads_that_wait_their_turn_all_get_one(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(Race.Pick(1, 1, 2), seating);
        void Cycle()
        {
            for (int round = 0; round < 2; round++) pool.WaitEitherWay().Use();
        }

        Race.Run(Cycle, Cycle, Cycle);
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void Waiters_are_served_in_order_and_before_a_newcomer(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(2, seating);
            BufferRef left = pool.Take(), right = pool.Take();
            ValueTask<BufferRef>[] queue = [pool.AcquireAsync(), pool.AcquireAsync(), pool.AcquireAsync()];
            Race.Run(left.Release, right.Release, () => Assert.False(pool.TryAcquire(out _), "A newcomer jumped the queue."));
            Assert.Equal([true, true, false], queue.Select(waiter => waiter.IsCompleted));
            foreach (ValueTask<BufferRef> waiter in queue) waiter.Result.Use();
            pool.AssertWhole();
        },
        count: 300);

    [Theory, EachSeating]
    public void A_cancelled_wait_loses_no_sample_and_no_wake_up(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating);
        BufferRef held = pool.Take();
        using var source = new CancellationTokenSource();
        Race.Run(
            held.Release,
            () => Cancellation.Request(source),
            () => pool.UseUnlessCancelled(source.Token),
            () => pool.WaitEitherWay().Use());
        pool.AssertWhole();
    });

    [Fact]
    public void A_late_cancellation_does_not_reach_the_waiters_next_wait() => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(1, Seating.Contested);
            BufferRef held = pool.Take();
            using var source = new CancellationTokenSource();
            ValueTask<BufferRef> first = pool.AcquireAsync(source.Token), second = default;
            Race.Run(
                () =>
                {
                    held.Release();
                    try
                    {
                        held = Race.Await(first);
                    }
                    catch (OperationCanceledException)
                    {
                        held = pool.Take();
                    }

                    second = pool.AcquireAsync();
                },
                () => Cancellation.Request(source));
            Assert.False(second.IsCompleted);
            held.Release();
            second.Result.Use();
            pool.AssertWhole();
        });

    [Theory, EachSeating]
    public void A_wait_that_times_out_loses_no_sample_and_no_wake_up(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating);
        BufferRef held = pool.Take();
        void Impatient()
        {
            for (int round = 0; round < 2; round++)
            {
                if (pool.TryAcquire(TimeSpan.FromSeconds(1), out BufferRef sample)) sample.Use();
            }
        }

        Race.Run(held.Release, Impatient, () => pool.WaitEitherWay().Use());
        pool.AssertWhole();
    });
}
