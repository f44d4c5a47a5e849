namespace AllocGen.Tests;

/// <summary>
/// The cost of acquire and release, counted in operations on shared memory, does not grow with the pool or with the past.
/// </summary>
public class CostTests
{
    private const int Rounds = 2000;
    private const int MostStepsInRound = 100;

    public static TheoryData<string> Patterns => [.. s_patterns.Keys];

    // Each sets a pool up, and returns what to measure.
    private static readonly Dictionary<string, Func<TestPool, Action>> s_patterns = new()
    {
        ["all free"] = pool => () => RoundTrips(pool),
        ["one free"] = pool =>
        {
            Hold(pool, pool.FreeCount)[3].Release();
            return () => RoundTrips(pool);
        },
        ["none free"] = pool =>
        {
            Hold(pool, pool.FreeCount);
            return () => Repeat(() => Assert.False(pool.TryAcquire(out _)));
        },
        ["none free, asked from another thread"] = pool =>
        {
            Hold(pool, pool.FreeCount);
            return () => Race.On(1, () => Repeat(() => Assert.False(pool.TryAcquire(out _))));
        },
        ["one free, stolen back and forth"] = pool =>
        {
            Hold(pool, pool.FreeCount - 1);
            return () => Repeat(() =>
            {
                pool.Take().Release();
                Race.On(1, () => pool.Take().Release());
            });
        },
    };

    [Theory, MemberData(nameof(Patterns))]
    public void The_cost_is_flat_from_16_to_100000_samples(string pattern) => Explore.Once(() =>
    {
        long small = Cost(16, s_patterns[pattern]);
        Assert.All([256, 4096, 100_000], count => Assert.InRange(Cost(count, s_patterns[pattern]), 1, small * 3 / 2));
    });

    /// <summary>
    /// A ring has a bounded number of seats.
    /// Where more samples than that take turns, each goes by the shared stack, at a higher cost that then stays flat.
    /// </summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_cost_has_a_ceiling_when_the_one_free_sample_is_a_different_one_each_time(bool oldestFirst) => Explore.Once(() =>
    {
        Action Replace(TestPool pool)
        {
            BufferRef[] held = Hold(pool, pool.FreeCount);
            int round = 0;
            return () => Repeat(() =>
            {
                ref BufferRef sample = ref held[oldestFirst ? round++ % held.Length : Scheduler.Current.Schedule.Next(held.Length)];
                sample.Release();
                sample = pool.Take();
            });
        }

        Assert.All([16, 256, 4096], count => Assert.InRange(Cost(count, Replace), 1, Rounds * MostStepsInRound));
        Assert.InRange(Cost(100_000, Replace), 1, Cost(4096, Replace) * 11 / 10);
    });

    [Fact]
    public void Ten_thousand_dead_threads_add_nothing_to_the_cost() => Explore.Once(() =>
    {
        TestPool pool = TestPool.Create(4, Seating.Stacked);
        long Life() => Race.CountSteps(() =>
        {
            Race.BecomeNewThread();
            BufferRef[] samples = Hold(pool, 4);
            Assert.False(pool.TryAcquire(out _));
            foreach (BufferRef sample in samples) sample.Release();
        });

        long[] costs = [.. Enumerable.Range(0, 10_000).Select(_ => Life())];
        Assert.InRange(costs[^100..].Max(), 1, costs[..100].Max());
    });

    [Fact]
    public void A_crowd_of_threads_that_has_died_adds_nothing_to_a_miss() => Explore.Once(() =>
    {
        TestPool pool = TestPool.Create(1, Seating.Contested);
        long CostOfMiss()
        {
            using BufferRef only = pool.Take();
            Repeat(() => Assert.False(pool.TryAcquire(out _)));
            return Race.CountSteps(() => Assert.False(pool.TryAcquire(out _)));
        }

        long before = CostOfMiss();
        pool.UseByCrowd(200).ForEach(thread => thread.Exit());
        Assert.InRange(CostOfMiss(), 1, before);
    });

    [Fact]
    public void Ten_thousand_dead_pools_add_nothing_to_the_cost() => Explore.Once(() =>
    {
        long Life() => Race.CountSteps(() =>
        {
            TestPool pool = TestPool.Create(2, Seating.Contested);
            pool.Take().Use();
            if (Race.Pick(true, false)) pool.Dispose();
        });

        long[] costs = [.. Enumerable.Range(0, 10_000).Select(_ => Life())];
        Assert.InRange(costs[^100..].Max(), 1, costs[..100].Max());
    });

    private static BufferRef[] Hold(TestPool pool, int count) => [.. Enumerable.Range(0, count).Select(_ => pool.Take())];

    private static void RoundTrips(TestPool pool) => Repeat(() => pool.Take().Release());

    private static long Cost(int count, Func<TestPool, Action> pattern)
    {
        using TestPool pool = TestPool.Create(count, Seating.Stacked);
        return Race.CountSteps(pattern(pool));
    }

    private static void Repeat(Action action)
    {
        for (int round = 0; round < Rounds; round++) action();
    }
}
