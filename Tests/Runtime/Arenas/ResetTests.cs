using System.Runtime.InteropServices;
using static AllocGen.Tests.Arenas.ArenaAssert;

#pragma warning disable ALG3001, ALG4001, ALG4002 // These tests make the mistakes, to see the runtime catch them.

namespace AllocGen.Tests.Arenas;

public class ResetTests
{
    [Fact]
    public void A_reset_drops_later_marks_at_the_same_position_and_keeps_its_own()
    {
        using var arena = new SmallArena();
        var (first, second, third) = (arena.Mark(), arena.Mark(), arena.Mark());
        arena.Reset(second);
        arena.Reset(second);
        arena.Mark();
        Fails(BufferError.Stale, () => arena.Reset(third));
        arena.Reset(first);
        Fails(BufferError.Stale, () => arena.Reset(second));
    }

    [Fact]
    public void A_handle_is_stale_after_its_bytes_are_reused()
    {
        using var arena = new SmallArena();
        var kept = arena.New(1);
        var mark = arena.Mark();
        var (empty, dropped) = (arena.NewSlice<int>([]), arena.New(2));
        arena.Reset(mark);
        var successor = arena.New(3);

        Fails(BufferError.Stale, () => arena.Get(dropped));
        Fails(BufferError.Stale, () => arena.Get(empty));
        Assert.Equal((1, 3), (arena.Get(kept), arena.Get(successor)));
    }

    [Fact]
    public void Default_and_foreign_marks_and_handles_are_stale()
    {
        using SmallArena arena = new(), other = new();
        _ = (arena.Mark(), arena.New(1), arena.NewSlice<int>([1])); // The same history, so that only the owner differs.
        var (mark, handle, slice) = (other.Mark(), other.New(1), other.NewSlice<int>([1]));

        Fails(BufferError.Stale, () => arena.Reset(mark));
        Fails(BufferError.Stale, () => arena.Get(handle));
        Fails(BufferError.Stale, () => arena.Get(slice));
        Fails(BufferError.Stale, () => arena.Reset(default));
        Fails(BufferError.Stale, () => arena.Get(default(ArenaRef<int>)));
        Assert.Equal((true, false), (default(ArenaRef<int>).IsNull, handle.IsNull));
        Assert.True(arena.Get(default(ArenaSlice<int>)).IsEmpty);
    }

    [Fact]
    public void A_damaged_handle_cannot_reach_outside_the_arena()
    {
        using var arena = new SmallArena();
        var good = arena.NewSlice<long>([1]);
        for (var index = 0; index < MemoryMarshal.AsBytes([good]).Length; index++)
        {
            var damaged = good;
            MemoryMarshal.AsBytes(new Span<ArenaSlice<long>>(ref damaged))[index] ^= 0xFF;
            Fails(BufferError.Stale, () => arena.Get(damaged));
        }
    }

    [Fact]
    public void A_scope_resets_once_and_only_while_its_start_is_there()
    {
        using var arena = new SmallArena();
        var outer = arena.Scope();
        arena.Allocate(8);
        var inner = arena.Scope();
        outer.Dispose();
        Assert.Equal(0, arena.BytesInUse);

        arena.Allocate(64);
        inner.Dispose();
        outer.Dispose();
        default(ArenaScope).Dispose();
        Assert.Equal(64, arena.BytesInUse);
    }

    [Fact]
    public void Handles_can_be_stored_in_the_arena()
    {
        using var arena = new SmallArena();
        ArenaRef<Link> head = default;
        for (var value = 1; value <= 1000; value++)
            head = arena.New(new Link(arena.NewSlice<int>([value, value]), head));

        var sum = 0;
        for (; !head.IsNull; head = arena.Get(head).Next)
            sum += arena.Get(arena.Get(head).Values).ToArray().Sum();

        Assert.Equal(1000 * 1001, sum);
    }

    [Fact]
    public void Every_dropped_mark_of_a_long_steady_loop_stays_stale()
    {
        using var arena = new SmallArena();
        var rounds = Enumerable.Range(0, 20_000).Select(_ =>
        {
            var (kept, dropped) = (arena.Mark(), arena.Mark());
            arena.Reset(kept);
            return (Kept: kept, Dropped: dropped);
        }).ToArray();

        for (var round = rounds.Length - 1; round >= 0; round -= 97)
        {
            Fails(BufferError.Stale, () => arena.Reset(rounds[round].Dropped));
            arena.Reset(rounds[round].Kept);
        }
    }

    [Fact]
    public void A_long_irregular_loop_keeps_good_marks_and_refuses_those_whose_bytes_went()
    {
        using var arena = new SmallArena();
        var (random, first) = (new Random(1), arena.Mark());
        arena.Allocate(8);
        var dropped = arena.Mark();
        arena.Reset(first);
        var second = arena.Mark();
        for (var round = 0; round < (CheckedMode.IsEnabled ? 2000 : 50_000); round++)
            ResetLoopTests.IrregularRound(arena, random);

        arena.Allocate(64);
        Fails(BufferError.Stale, () => arena.Reset(dropped));
        arena.Reset(second);
        Assert.Equal(0, arena.BytesInUse);
    }

    private readonly record struct Link(ArenaSlice<int> Values, ArenaRef<Link> Next);
}
