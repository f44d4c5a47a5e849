using static AllocGen.BufferError;

namespace AllocGen.Tests;

/// <summary>Ending a reference against everything that may race with its end.</summary>
public class ReferenceTests
{
    [Theory, EachSeating]
    public void Of_two_ends_of_one_reference_exactly_one_wins(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(2, seating, Race.Pick(Zeroing.None, Zeroing.OnRelease));
            BufferRef reference = References.Any(pool.Take().Own());
            BufferRef other = Race.Pick(true, false) ? reference.AddRef() : default;
            List<BufferRef> successors = [];
            void End()
            {
                Func<BufferRef> end = Race.Pick(reference.Move, reference.MakeWritable, () =>
                {
                    reference.Release();
                    return default;
                });
                Succeeds(() => successors.Add(end()), Stale);
            }

            Race.Run(End, End, () => pool.TryTouch());
            BufferRef successor = Assert.Single(successors);
            Assert.False(reference.IsAlive);
            foreach (BufferRef survivor in new[] { successor, other }.Where(survivor => survivor != default))
            {
                survivor.AssertOwned();
                survivor.Release();
            }

            pool.AssertWhole();
        },
        count: 1500);

    [Theory, EachSeating]
    public void Dispose_against_any_end_returns_the_buffer_once(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating);
        BufferRef reference = References.Any(pool.Take());
        Action end = Race.Pick(reference.Dispose, reference.Release, () => reference.Move().Release(),
            () => reference.MakeWritable().Release());
        Race.Run(() => Succeeds(end, Stale), reference.Dispose, () => pool.TryUse());
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void A_stale_reference_cannot_touch_the_next_owner_of_its_buffer_or_cell(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating);
        BufferRef stale = References.Any(pool.Take());
        stale.Release();
        Action misuse = Race.Pick<Action>(stale.Release, () => stale.Move(), () => stale.AddRef(), () => stale.MapRead(),
            () => stale.MakeWritable(), () => _ = stale.Span);
        void Reuse()
        {
            using BufferRef next = pool.Acquire().Own();
            next.AddRef().Release();
            next.Finish();
        }

        Race.Run(Reuse, Reuse, () =>
        {
            Assert.False(Succeeds(misuse, Stale), "A stale reference was accepted.");
            stale.Dispose();
            Assert.False(stale.IsAlive);
        });
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void A_share_that_races_the_last_release_keeps_the_buffer_or_throws(Seating seating) => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(1, seating, Zeroing.OnRelease);
            BufferRef reference = References.Any(pool.Take(size: 8).Own());
            BufferRef gained = default;
            Race.Run(
                () =>
                {
                    reference.Release();
                    if (!pool.TryAcquire(out BufferRef next)) return;

                    // The next hand-out is counted too, so its count looks just like the one that a slow rival has read.
                    next.AddRef().Release();
                    Assert.Equal(0, next.Span[0]);
                    next.Release();
                },
                () => Succeeds(() => gained = Race.Pick(true, false) ? reference.AddRef() : reference.Share(0, 8), Stale));

            if (gained != default)
            {
                gained.AssertOwned();
                Assert.Equal((8, 1, 1), (gained.Length, gained.ReferenceCount, pool.OutstandingCount));
                gained.Release();
            }

            pool.AssertWhole();
        },
        count: 1500);

    [Fact]
    public void MakeWritable_never_shares_its_result_with_a_racing_AddRef() => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(Race.Pick(1, 2), Seating.Contested);
            BufferRef reference = References.Any(pool.Take().Own());
            BufferRef writable = default, gained = default;
            Race.Run(() => (writable = reference.MakeWritable()).Disown(), () => Succeeds(() => gained = reference.AddRef(), Stale));
            Assert.True(writable.IsWritable);
            if (gained != default) gained.Finish();
            writable.Release();
            pool.AssertWhole();
        },
        count: 2000);

    [Theory, EachSeating]
    public void The_last_of_several_references_returns_the_buffer_once(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating, Zeroing.OnRelease);
        BufferRef first = pool.Take().Own();
        Action Reader(BufferRef reference) => () =>
        {
            BufferRef share = reference.Share(0, 1);
            reference.Release();
            share.AssertOwned();
            share.Release();
            pool.TryUse();
        };

        Race.Run(Reader(first.AddRef()), Reader(first.AddRef()), Reader(first));
        pool.AssertWhole();
    });

    [Fact]
    public void Cells_that_end_on_other_threads_go_home_and_are_issued_once() => Explore.Schedules(() =>
    {
        int releases = 0;

        // Only a reference that is not the first makes extra cells from the start.
        BufferRef wrapped = BufferRef.Wrap(new byte[8], () => releases++), origin = wrapped.AddRef();
        wrapped.Release();
        BufferRef first = origin.AddRef(), second = origin.AddRef();
        List<BufferRef> issued = [];
        Race.Run(() => issued.AddRange(Enumerable.Range(0, 4).Select(length => origin.Share(0, length))), first.Release, second.Release);
        issued.AddRange(Enumerable.Range(4, 3).Select(length => origin.Share(0, length)));
        Assert.Equal(Enumerable.Range(0, 7), issued.Select(share => share.Length));
        issued.ForEach(share => share.Release());
        Assert.Equal(0, releases);
        origin.Release();
        Assert.Equal(1, releases);
    });

    [Fact]
    public void A_reference_that_is_found_writable_gains_no_rival_from_one_that_has_ended() => Explore.Schedules(
        () =>
        {
            TestPool pool = TestPool.Create(1, Seating.Contested);
            BufferRef first = References.Any(pool.Take()), second = first.AddRef();
            (BufferRef ending, BufferRef staying) = Race.Pick((first, second), (second, first));
            BufferRef gained = default;
            bool writable = false;
            Race.Run(
                () =>
                {
                    ending.Release();
                    writable = staying.IsWritable;
                },
                () => Succeeds(() => gained = ending.AddRef(), Stale));
            Assert.False(writable && gained != default, "A buffer gained a reference while its only one was writing.");
            gained.Dispose();
            staying.Release();
            pool.AssertWhole();
        },
        count: 3000);

    [Theory, EachSeating]
    public void Shares_made_and_ended_at_once_each_keep_their_own_window(Seating seating) => Explore.Schedules(() =>
    {
        TestPool pool = TestPool.Create(1, seating);
        BufferRef first = pool.Take(size: 8).Own();
        Action Sharer(int length) => () =>
        {
            BufferRef one = first.Share(0, length), two = first.Share(0, length + 1);
            one.Release();
            Assert.Equal((false, length + 1), (one.IsAlive, two.Length));
            two.Release();
        };

        Race.Run(Sharer(1), Sharer(3), Sharer(5));
        Assert.Equal(1, first.ReferenceCount);
        first.Finish();
        pool.AssertWhole();
    });

    [Theory, EachSeating]
    public void A_move_that_gives_up_a_managers_seat_counts_once_against_a_sweep(Seating seating) => Explore.Schedules(() =>
    {
        TestManager manager = TestManager.Create(free: 1, seating, budget: 2, retained: 1);
        BufferRef reference = References.OutOfMoves(manager.Take());
        Race.Run(() => reference.Move().Use(), () => manager.TryUse());
        manager.AssertWhole();
    });
}
