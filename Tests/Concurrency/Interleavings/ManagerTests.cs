namespace AllocGen.Tests;

/// <summary>A manager at its budgets, and its trimming and shutdown against acquire and release.</summary>
public class ManagerTests
{
    private const int Unit = TestManager.Unit;

    [Theory, EachSeating]
    public void Threads_that_want_more_than_the_budget_never_get_it(Seating seating) => Explore.Schedules(() =>
    {
        TestManager manager = TestManager.Create(free: 2, seating, budget: 3, retained: Race.Pick(2, 3));
        void Cycle()
        {
            for (int round = 0; round < 2; round++) manager.TryUse(Race.Pick(1, 1, 2, 3) * Unit);
        }

        Race.Run(Cycle, Cycle, Cycle);
        manager.AssertWhole();
    });

    [Theory, EachSeating]
    public void Threads_that_together_fit_the_budget_are_never_refused(Seating seating) => Explore.Schedules(() =>
    {
        int threads = Race.Pick(2, 3);
        TestManager manager = TestManager.Create(free: Race.Pick(1, threads), seating, budget: threads, retained: threads);
        void Cycle()
        {
            for (int round = 0; round < 2; round++) manager.Take().Use();
        }

        Race.Run([.. Enumerable.Repeat(Cycle, threads)]);
        manager.AssertWhole();
    });

    [Theory, EachSeating]
    public void Returning_buffers_never_pass_the_retention_cap(Seating seating) => Explore.Schedules(() =>
    {
        TestManager manager = TestManager.Create(free: 1, seating, budget: 4, retained: Race.Pick(1, 2));
        Action Holder(BufferRef held) => () =>
        {
            held.Finish();
            manager.TryUse();
        };

        Race.Run(Holder(manager.Take().Own()), Holder(manager.Take().Own()), Holder(manager.Take(2 * Unit).Own()));
        manager.AssertWhole();
    });

    [Theory, EachSeating]
    public void Trim_frees_only_free_buffers_and_each_once(Seating seating) => Explore.Schedules(() =>
    {
        TestManager manager = TestManager.Create(free: 2, seating, budget: 3, retained: 2);
        void Cycle()
        {
            for (int round = 0; round < 3; round++) manager.TryUse();
        }

        Race.Run(Cycle, manager.Trim, Race.Pick<Action>(Cycle, manager.Trim));
        manager.AssertWhole();
    });

    [Theory, EachSeating]
    public void Idle_rounds_refuse_no_request_and_free_what_stays_unused(Seating seating) => Explore.Schedules(() =>
    {
        TestManager manager = TestManager.Create(free: 2, seating, budget: 2, retained: 2);
        Timer timer = Timer.Latest!;
        for (int rounds = Race.Pick(0, 2); rounds > 0; rounds--) timer.Fire();
        Race.Run(
            () =>
            {
                manager.Take().Use();
                manager.Take(Race.Pick(1, 2) * Unit).Use();
            },
            timer.Fire);
        for (int rounds = 0; rounds < 3; rounds++) timer.Fire();
        Assert.Equal(0, manager.Memory.LiveBytes);
        manager.AssertWhole();
    });

    [Theory, EachSeating]
    public void After_dispose_the_memory_goes_with_the_last_buffer(Seating seating) => Explore.Schedules(
        () =>
        {
            TestManager manager = TestManager.Create(free: 2, seating, budget: 4, retained: 3);
            BufferRef held = manager.Take(Race.Pick(1, 2) * Unit).Own();
            void Cycle()
            {
                for (int round = 0; round < 2; round++) manager.TryUse();
            }

            Race.Run(Cycle, manager.Dispose, () => held.Finish(), Race.Pick(Cycle, Timer.Latest!.Fire, manager.Trim));
            manager.AssertFreed();
        },
        count: 1500);

    [Theory, EachSeating]
    public void A_manager_serves_its_lease_until_both_are_disposed(Seating seating) => Explore.Schedules(
        () =>
        {
            TestManager manager = TestManager.Create(free: 1, seating, budget: 2, retained: 2);
            BufferSourceLease lease = manager.Lease();
            Race.Run(
                () =>
                {
                    BufferRef buffer = lease.Take().Own();
                    lease.Dispose();
                    buffer.Finish();
                },
                manager.Dispose);
            manager.AssertFreed();
        },
        count: 300);
}
