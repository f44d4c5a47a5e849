namespace AllocGen.Tests;

/// <summary>Acquire against release and against acquire: no sample has two owners, and none is lost or stranded.</summary>
public class AcquireTests
{
    [Theory, EachSeating]
    public void A_thief_and_a_ring_never_both_get_its_only_sample(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating);
        BufferRef[] taken = new BufferRef[3];
        Race.Run([.. Enumerable.Range(0, Race.Pick(2, 3)).Select(thread => (Action)(() => pool.TryAcquire(out taken[thread])))]);
        Assert.Single(taken, sample => sample != default).Use();
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void More_threads_than_samples_take_turns(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(Race.Pick(1, 2), seating, Race.Pick(Zeroing.None, Zeroing.OnRelease));
        void Cycle()
        {
            for (int round = 0; round < 3; round++) pool.TryUse();
        }

        Race.Run(Cycle, Cycle, Cycle);
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void N_threads_that_hold_at_most_one_of_N_samples_are_never_refused(Seating seating) => Explore.Schedules(
        () =>
        {
            int threads = Race.Pick(2, 2, 3);
            TestPool pool = TestPool.Create(threads, seating);
            void Cycle()
            {
                for (int round = 0; round < 3; round++) pool.Take().Use();
            }

            Race.Run([.. Enumerable.Repeat(Cycle, threads)]);
            pool.AssertWhole();
        },
        count: 2000);

    [Theory, EachSeating]
    public void A_search_does_not_miss_while_the_free_sample_changes_rings_behind_it(Seating seating) => Explore.Schedules(
        () =>
        {
            // Thread 1 frees one sample and takes the other, so one of the two is free for thread 0 at every instant.
            TestPool pool = TestPool.Create(2, seating);
            BufferRef held = default;
            Race.On(1, () => held = pool.Take());
            Race.On(2, () => pool.Take().Release());
            Race.Run(
                () => pool.Take().Use(),
                () =>
                {
                    held.Release();
                    pool.Take().Use();
                });
            pool.AssertWhole();
        });

    [Theory, EachSeating]
    public void A_sample_whose_release_has_returned_is_found_by_any_thread(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(2, seating);
        BufferRef first = pool.Take().Own(), second = pool.Take().Own();
        int free = 0;
        void Release(BufferRef sample)
        {
            sample.Finish();
            free++;
        }

        void TakeOneThatIsFree()
        {
            Race.WaitUntil(() => free > 0);
            free--;
            Release(pool.Take().Own());
        }

        Race.Run(() => { Release(first); TakeOneThatIsFree(); }, () => { Release(second); TakeOneThatIsFree(); }, TakeOneThatIsFree);
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void Samples_acquired_on_one_thread_are_released_on_another(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(2, seating);
        Queue<BufferRef> queue = [];
        Race.Run(
            () =>
            {
                for (int item = 0; item < 4; item++)
                {
                    BufferRef sample = pool.Acquire().Own();
                    Race.Fence();
                    queue.Enqueue(sample);
                }
            },
            () =>
            {
                for (int item = 0; item < 4; item++)
                {
                    Race.WaitUntil(() => queue.Count > 0);
                    queue.Dequeue().Finish();
                }
            },
            () => pool.TryUse());
        pool.AssertWhole();
    });

    [Fact]
    public void A_pop_is_not_fooled_by_a_top_that_left_and_came_back() => Explore.Schedules(() =>
    {
        // With a handler no sample is given a seat, so every one goes through the shared stack.
        TestPool pool = TestPool.Create(3, Seating.Stacked);
        pool.SampleReturned += (_, _) => { };
        BufferRef kept = default;
        Race.Run(
            () => pool.Take().Use(),
            () =>
            {
                BufferRef top = pool.Take().Own();
                kept = pool.Take().Own();
                top.Finish();
            });
        Assert.Equal(2, pool.FreeCount);
        kept.Finish();
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void New_threads_take_over_a_dead_ones_ring_one_at_a_time(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(3, seating);
        void TwoLives()
        {
            for (int life = 0; life < 2; life++)
            {
                Race.BecomeNewThread();
                pool.Take().Use();
            }
        }

        Race.Run(TwoLives, TwoLives, TwoLives);
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void Counts_and_leak_reports_read_in_flight_stay_within_bounds(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(3, seating, trackLeaks: true);
            BufferRef held = pool.Take();
            Race.Run(
                () => pool.Take().Use(),
                () => pool.Take().Use(),
                () =>
                {
                    Assert.InRange(pool.FreeCount, 0, 3);
                    Assert.InRange(pool.GetOutstanding().Count, 1, 3);
                });
            Assert.Single(pool.GetOutstanding());
            held.Release();
            pool.AssertWhole();
        },
        count: 300);

    [Fact]
    public void A_ring_is_never_retired_under_the_thread_that_inherits_it() => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(1, Seating.Contested);
            pool.UseByCrowd(5).ForEach(thread => thread.Exit());
            BufferRef held = pool.Take();
            Race.Run(
                () => pool.TryUse(),
                () =>
                {
                    held.Release();
                    pool.TryUse();
                });
            pool.AssertWhole();
        },
        count: 3000);
}
