using static AllocGen.BufferError;

namespace AllocGen.Tests;

/// <summary>
/// Maps against each other, against new references, and against the end of their own. Each runs on plain and on map-only memory.
/// </summary>
public class MapTests
{
    private const int Count = 3000;

    [Fact]
    public void A_map_that_races_the_end_of_its_reference_holds_the_buffer_or_throws() => Explore.Schedules(
        () =>
        {
            (TestPool pool, BufferRef reference) = Arrange();
            Action end = Race.Pick(reference.Dispose, reference.Release, () => reference.Move().Release(),
                () => reference.MakeWritable().Release());
            ReadMap map = default;
            bool ended = false, mapped = false;
            Race.Run(() => ended = Succeeds(end, Mapped), () => mapped = Succeeds(() => map = reference.MapRead(), Stale),
                () => pool.TryTouch());

            Assert.True(ended || mapped);
            Assert.Equal((!ended, mapped ? 1 : 0), (reference.IsAlive, pool.OutstandingCount));
            if (mapped) Assert.Equal(7, map.Span[0]);
            map.Dispose();
            reference.Dispose();
            pool.AssertWhole();
        },
        Count);

    [Fact]
    public void The_last_of_a_dispose_and_its_unmaps_returns_the_buffer_once() => Explore.Schedules(
        () =>
        {
            (TestPool pool, BufferRef reference) = Arrange();
            Action Reader(ReadMap map) => () =>
            {
                Assert.Equal(7, map.Span[0]);
                map.Unmap();
                if (!pool.TryAcquire(out BufferRef next)) return;
                using (WriteMap write = next.MapWrite()) write.Span[0] = 0;
                next.Release();
            };

            Race.Run(reference.Dispose, Reader(reference.MapRead()), Reader(reference.MapRead()));
            pool.AssertWhole();
        },
        Count);

    [Fact]
    public void Of_two_unmaps_of_one_map_exactly_one_wins_and_the_next_map_is_left_alone() => Explore.Schedules(
        () =>
        {
            (TestPool pool, BufferRef reference) = Arrange();
            ReadMap outer = Race.Pick(true, false) ? reference.MapRead() : default, map = reference.MapRead(), next = default;
            bool first = false, second = false;
            Race.Run(() => first = Succeeds(map.Unmap, Stale), () => second = Succeeds(map.Unmap, Stale),
                () => next = reference.MapRead());
            Assert.NotEqual(first, second);
            outer.Dispose();
            Assert.Equal(7, next.Span[0]);
            next.Unmap();
            reference.Release();
            pool.AssertWhole();
        },
        Count);

    [Fact]
    public void Of_a_write_map_and_a_new_reference_exactly_one_is_granted() => Explore.Schedules(
        () =>
        {
            (TestPool pool, BufferRef reference) = Arrange();
            WriteMap map = default;
            BufferRef gained = default;
            bool mapped = false, shared = false;
            Race.Run(() => mapped = reference.TryMapWrite(out map), () => shared = Succeeds(() => gained = reference.AddRef(), Mapped));
            Assert.NotEqual(mapped, shared);
            map.Dispose();
            gained.Dispose();
            reference.AddRef().Release();
            reference.Release();
            pool.AssertWhole();
        },
        Count);

    [Fact]
    public void Of_two_maps_in_conflict_exactly_one_is_granted() => Explore.Schedules(
        () =>
        {
            (TestPool pool, BufferRef reference) = Arrange();
            ReadMap read = default;
            WriteMap write = default;
            bool reads = false, writes = false;
            Race.Run(() => reads = reference.TryMapRead(out read), () => writes = reference.TryMapWrite(out write));
            Assert.NotEqual(reads, writes);
            read.Dispose();
            write.Dispose();
            reference.Release();
            pool.AssertWhole();
        },
        Count);

    [Fact]
    public void References_map_one_buffer_at_once_while_they_come_and_go() => Explore.Schedules(
        () =>
        {
            (TestPool pool, BufferRef reference) = Arrange();
            static void Read(BufferRef from)
            {
                using ReadMap map = from.MapRead();
                Race.Fence();
                Assert.Equal(7, map.Span[0]);
            }

            void ShareAndRead()
            {
                using BufferRef share = reference.Share(0, 1);
                Read(share);
            }

            Race.Run(() => Read(reference), ShareAndRead, ShareAndRead);
            Assert.Equal(0, pool.Memory.OpenMaps);
            reference.MapWrite().Unmap();
            reference.Release();
            pool.AssertWhole();
        },
        Count);

    /// <summary>The only sample of a pool, which holds a 7.</summary>
    private static (TestPool, BufferRef) Arrange()
    {
        TestPool pool = TestPool.Create(1, Seating.Contested, mapOnly: Race.Pick(true, false));
        BufferRef fresh = pool.Take();
        using (WriteMap map = fresh.MapWrite()) map.Span[0] = 7;

        // A second hand-out, so that it may be one that was never mapped.
        fresh.Release();
        return (pool, References.Any(pool.Take()));
    }
}
