namespace AllocGen.Tests;

/// <summary>The scheduler finds what it is there to find, on textbook faults, and raises no false alarm on their cures.</summary>
public class SchedulerTests
{
    [Fact]
    public void A_lost_update_is_found_and_its_seed_is_named()
    {
        var error = Assert.Throws<ScheduleFailedException>(() => Explore.Schedules(() =>
        {
            int count = 0;
            void Increment() => Interlocked.Exchange(ref count, Volatile.Read(ref count) + 1);
            Race.Run(Increment, Increment);
            Assert.Equal(2, count);
        }));
        Assert.Matches(@"ALLOCGEN_SEED=\d+", error.Message);
    }

    [Fact]
    public void A_load_overtakes_a_store_without_a_fence() =>
        Assert.Throws<ScheduleFailedException>(() => StoreThenLoad(() => { }, () => { }));

    [Fact]
    public void A_fence_on_one_side_is_not_enough() =>
        Assert.Throws<ScheduleFailedException>(() => StoreThenLoad(() => { }, Interlocked.MemoryBarrier));

    [Fact]
    public void A_process_wide_barrier_fences_both_sides() => StoreThenLoad(() => { }, Interlocked.MemoryBarrierProcessWide);

    [Fact]
    public void Buffered_stores_arrive_in_order_and_their_thread_sees_them_at_once() => Explore.Schedules(() =>
    {
        string? message = null;
        bool sent = false;
        Race.Run(
            () =>
            {
                Volatile.Write(ref message, "draft");
                Volatile.Write(ref message, "final");
                Volatile.Write(ref sent, true);
                Assert.Equal(("final", true), (message, sent));
            },
            () => Assert.True(!Volatile.Read(ref sent) || Volatile.Read(ref message) == "final"));
        Assert.Equal("final", message);
    });

    [Fact]
    public void Locks_taken_in_opposite_orders_deadlock()
    {
        object a = new(), b = new();
        var error = Assert.Throws<ScheduleFailedException>(() => Explore.Schedules(() => Race.Run(() => Nest(a, b), () => Nest(b, a))));
        Assert.Contains("Deadlock", error.Message);
    }

    [Fact]
    public void Parking_exposes_a_lock()
    {
        object gate = new();
        var error = Assert.Throws<ScheduleFailedException>(() =>
            Explore.Parked(0, () => Race.Run(() => Nest(gate, gate), () => Nest(gate, gate))));
        Assert.Contains("Deadlock", error.Message);
    }

    [Fact]
    public void Parking_exposes_a_spin_lock()
    {
        int taken = 0;
        void EnterAndLeave()
        {
            while (Interlocked.Exchange(ref taken, 1) == 1) Scheduler.Spin();
            Volatile.Write(ref taken, 0);
        }

        var error = Assert.Throws<ScheduleFailedException>(() => Explore.Parked(0, () => Race.Run(EnterAndLeave, EnterAndLeave)));
        Assert.Contains("Livelock", error.Message);
    }

    [Fact]
    public void A_seed_gives_the_same_run_of_the_runtime_whatever_ran_before()
    {
        List<long> lengths = [];
        void Scenario()
        {
            TestPool pool = TestPool.Create(1, Seating.Contested);
            void Share()
            {
                using BufferRef sample = Race.Await(pool.AcquireAsync());
                sample.AddRef().Release();
            }

            lengths.Add(Race.CountSteps(() => Race.Run(Share, Share, () => pool.Acquire().Release())));
        }

        Scheduler.Host(scheduler =>
        {
            foreach (int seed in Enumerable.Range(0, 50).Concat(Enumerable.Range(0, 50).Reverse()))
            {
                scheduler.Run(Scenario, new RandomPreemptions(seed), $"under seed {seed}");
            }

        });
        Assert.Equal(lengths[..50], lengths[50..].AsEnumerable().Reverse());
        Assert.True(lengths.Distinct().Count() > 10);
    }

    [Theory]
    [InlineData(Seating.Contested, 0, 0)]
    [InlineData(Seating.NearlyBiased, 0, 0)]
    [InlineData(Seating.NearlyBiased, 2, 1)]
    [InlineData(Seating.Biased, 0, 1)]
    public void Each_seating_is_what_it_says_since_only_robbing_a_biased_ring_costs_a_barrier(Seating seating, int claims, int barriers) =>
        Explore.Schedules(
        () =>
        {
            IBufferSource source =
                Race.Pick(true, false) ? TestPool.Create(2, seating) : TestManager.Create(2, seating, budget: 2, retained: 2);
            for (int claim = 0; claim < claims; claim++) source.Take().Release();
            Race.On(1, () => Assert.NotEqual(source.Take(), source.Take()));
            Assert.Equal(barriers, Interlocked.Barriers);
        },
        count: 8);

    private static void StoreThenLoad(Action leftFence, Action rightFence) => Explore.Schedules(() =>
    {
        int left = 0, right = 0, seen = 0;
        void Side(ref int mine, Action fence, ref int theirs)
        {
            Volatile.Write(ref mine, 1);
            fence();
            int value = Volatile.Read(ref theirs);
            seen += value;
            Race.Fence();
        }

        Race.Run(() => Side(ref left, leftFence, ref right), () => Side(ref right, rightFence, ref left));
        Assert.NotEqual(0, seen);
    });

    private static void Nest(object outer, object inner)
    {
        lock (outer)
        {
            lock (inner) Race.Fence();
        }
    }
}
