namespace AllocGen.Tests;

/// <summary>
/// With one thread stopped at each step of an acquire and a release, the others finish, and find the samples that it does not hold.
/// </summary>
public class LockFreedomTests
{
    [Theory, EachSeating]
    public void A_stopped_thread_blocks_no_thief(Seating seating) =>
        Park(victim: 0, () => TestPool.Create(3, seating), pool => pool.Acquire().Use());

    [Theory, EachSeating]
    public void A_stopped_thief_blocks_nobody(Seating seating) =>
        Park(victim: 1, () => TestPool.Create(3, seating), pool => pool.Acquire().Use());

    [Theory, EachSeating]
    public void A_thread_stopped_while_scrubbing_or_tracking_blocks_nobody(Seating seating) =>
        Park(victim: 0, () => TestPool.Create(3, seating, Zeroing.OnRelease | Zeroing.Payload, trackLeaks: true),
            pool => pool.Acquire().Use());

    [Theory, EachSeating]
    public void A_thread_stopped_while_sharing_blocks_nobody(Seating seating) => Park(victim: 0, () => TestPool.Create(3, seating), pool =>
    {
        BufferRef sample = pool.Acquire().Move(), share = sample.AddRef();
        sample.Release();
        share.Release();
    });

    [Fact]
    public void A_thread_stopped_in_a_pool_with_handlers_blocks_nobody() => Park(
        victim: 0,
        () =>
        {
            TestPool pool = TestPool.Create(3, Seating.Contested);
            pool.SampleReturned += (_, _) => { };
            return pool;
        },
        pool => pool.Acquire().Use());

    [Theory, EachSeating]
    public void A_thread_stopped_while_releasing_a_sample_that_lost_its_seat_blocks_nobody(Seating seating) => Explore.Parked(0, () =>
    {
        TestPool pool = TestPool.Create(2, seating);
        BufferRef mine = pool.Take(), theirs = pool.Take();
        Assert.False(pool.TryAcquire(out _));
        Race.Run(mine.Release, () =>
        {
            theirs.Release();
            pool.Take().Use();
            pool.Take().Use();
        });
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void A_thread_stopped_anywhere_in_an_exhausted_pool_keeps_nobody_searching(Seating seating) => Explore.Parked(0, () =>
    {
        TestPool pool = TestPool.Create(1, seating);
        void Cycle()
        {
            for (int round = 0; round < 2; round++) pool.TryUse();
        }

        Race.Run(Cycle, Cycle, Cycle);
        pool.AssertWhole();
    });

    [Fact]
    public void A_thread_stopped_while_ending_or_sharing_a_reference_blocks_no_other_that_does() => Explore.Parked(0, () =>
    {
        TestPool pool = TestPool.Create(1, Seating.Contested);
        BufferRef sample = pool.Take();
        void ShareAndEnd()
        {
            Succeeds(() => sample.AddRef().Release(), BufferError.Stale);
            sample.Dispose();
        }

        Race.Run(ShareAndEnd, ShareAndEnd);
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void A_thread_stopped_while_reusing_a_managers_buffer_blocks_nobody(Seating seating) => Explore.Parked(0, () =>
    {
        TestManager manager = TestManager.Create(free: 3, seating, budget: 3, retained: 3);
        void Cycle() => manager.Acquire(1).Use();
        Race.Run(Cycle, Cycle, Cycle);
        manager.AssertWhole();
    });

    /// <summary>Three threads go twice round a pool that has a sample for each, so that none has to wait.</summary>
    private static void Park(int victim, Func<TestPool> create, Action<TestPool> round) => Explore.Parked(victim, () =>
    {
        TestPool pool = create();
        void Twice()
        {
            round(pool);
            round(pool);
        }

        Race.Run(Twice, Twice, Twice);
        pool.AssertWhole();
    });
}
