namespace AllocGen.Tests;

/// <summary>Subscribing takes every sample out of its seat, while other threads are using those seats.</summary>
public class SampleReturnedTests
{
    [Theory, EachSeating]
    public void Every_release_after_subscribing_is_heard_and_no_acquire_is_refused_meanwhile(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(2, seating);
        List<Thread> heard = [];
        bool subscribed = false;
        void Cycle()
        {
            for (int round = 0; round < 2; round++)
            {
                BufferRef sample = pool.Take().Own().Disown();
                bool mustBeHeard = subscribed;
                sample.Release();
                Assert.InRange(heard.RemoveAll(thread => thread == Thread.CurrentThread), mustBeHeard ? 1 : 0, 1);
            }
        }

        Race.Run(Cycle, Cycle, () =>
        {
            pool.SampleReturned += (_, _) => heard.Add(Thread.CurrentThread);
            subscribed = true;
        });
        Cycle();
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void Handlers_that_come_and_go_lose_no_wake_up(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(1, seating);
            void Wait() => pool.WaitEitherWay().Use();
            void Handler(object? sender, EventArgs e) => Assert.Same(pool, sender);
            Race.Run(Wait, Wait, () =>
            {
                pool.SampleReturned += Handler;
                pool.SampleReturned -= Handler;
            });
            pool.AssertWhole();
        },
        count: 500);
}
