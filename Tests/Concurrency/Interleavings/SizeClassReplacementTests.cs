namespace AllocGen.Tests;

/// <summary>After a full collection, a manager replaces a size class that has a long-held buffer, while others use it.</summary>
public class SizeClassReplacementTests
{
    [Theory, EachSeating]
    public void Threads_that_fit_the_budget_are_never_refused_and_nothing_is_lost(Seating seating) => Explore.Schedules(() =>
    {
        TestManager manager = TestManager.Create(free: 3, seating, budget: 3, retained: 3);
        (BufferRef held, ManagerHeap heap) = HoldThroughOneCollection(manager);
        void Cycle()
        {
            for (int round = 0; round < 2; round++) manager.Take().Use();
        }

        Race.Run(heap.AfterFullGc, Cycle, Race.Pick(Cycle, () => held.Finish()));
        held.Dispose();
        manager.AssertWhole();
    });

    [Theory, EachSeating]
    public void A_shutdown_meanwhile_still_frees_everything(Seating seating) => Explore.Schedules(() =>
    {
        TestManager manager = TestManager.Create(free: 2, seating, budget: 3, retained: 3);
        (BufferRef held, ManagerHeap heap) = HoldThroughOneCollection(manager);
        Race.Run(heap.AfterFullGc, manager.Dispose, () => held.Finish(), () => manager.TryUse());
        manager.AssertFreed();
    });

    [Theory, EachSeating]
    public void A_class_is_replaced_once_for_a_buffer_that_stays_out_and_never_for_free_ones(Seating seating) => Explore.Schedules(
        () =>
        {
            TestManager manager = TestManager.Create(free: 2, seating, budget: 2, retained: 2);
            (BufferRef held, ManagerHeap heap) = HoldThroughOneCollection(manager);
            SizeClass first = heap.Classes[0];
            heap.AfterFullGc();
            SizeClass second = heap.Classes[0];
            for (int collection = 0; collection < 3; collection++) heap.AfterFullGc();
            held.Finish();
            for (int collection = 0; collection < 3; collection++) heap.AfterFullGc();

            Assert.NotSame(first, second);
            Assert.Same(second, heap.Classes[0]);
            manager.AssertWhole();
        },
        count: 10);

    private static (BufferRef Held, ManagerHeap Heap) HoldThroughOneCollection(TestManager manager)
    {
        BufferRef held = manager.Take().Own();
        var heap = (ManagerHeap)held.Buffer.Owner;

        // Without a seat, its release pushes it on whichever class it finds.
        if (Race.Pick(true, false)) heap.Classes[0].UnseatAllInUse();
        heap.AfterFullGc();
        return (held, heap);
    }
}
