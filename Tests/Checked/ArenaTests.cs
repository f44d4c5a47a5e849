using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen.Tests;

#pragma warning disable ALG4001 // Memory is used after its reset on purpose.

public sealed partial class ArenaTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public void A_memory_is_good_until_the_reset_that_drops_it(int earlierAllocations)
    {
        using var arena = new Scratch();
        for (int count = 0; count < earlierAllocations; count++) arena.Allocate(8);
        Memory<byte> kept = arena.AllocateMemory(10);
        ArenaMark mark = arena.Mark();
        Memory<byte> dropped = Parse(arena);
        Assert.True(MemoryMarshal.TryGetArray<byte>(dropped, out ArraySegment<byte> segment) && segment.Count == 10);

        Finish(arena, mark);
        arena.AllocateMemory(10).Span.Fill(1);
        Assert.Equal(-1, kept.Span.IndexOfAnyExcept((byte)0xCD));
        Action[] uses = [() => _ = dropped.Span, () => dropped.Pin(), () => MemoryMarshal.TryGetArray<byte>(dropped, out _)];
        Assert.All(uses, use =>
            Misuse.Fails(BufferError.Stale, use, nameof(Scratch), "Allocated in ArenaTests.Parse", "Reset in ArenaTests.Finish"));
    }

    [Theory]
    [InlineData("Reset")]
    [InlineData("Free")]
    [InlineData("Dispose")]
    [InlineData("Scope")]
    public void Every_way_of_dropping_ends_every_block(string way)
    {
        using var arena = new Scratch();
        using ArenaScope scope = arena.Scope();
        Memory<byte>[] memories = [.. new[] { 200, 200, 1000, 8 }.Select(arena.AllocateMemory)];
        Action drop = way switch { "Reset" => arena.Reset, "Free" => arena.Free, "Dispose" => arena.Dispose, _ => scope.Dispose };
        drop();
        Assert.All(memories, memory => Misuse.Fails(BufferError.Stale, () => memory.Span.Length));
    }

    [Fact]
    public void Random_allocations_and_resets_fill_what_is_dropped_and_nothing_else()
    {
        using var arena = new Scratch();
        var random = new Random(1);
        var live = new List<(ArenaMark Before, ArraySegment<byte> Bytes)>();
        for (int step = 0; step < 3000; step++)
        {
            // Mostly growth, so that the number of live allocations passes those that are traced.
            if (random.Next(40) == 0 && live.Count > 0)
            {
                int keep = Math.Max(live.Count - random.Next(1, 40), 0);
                arena.Reset(live[keep].Before);
                Assert.All(live[keep..], it => Assert.Equal(-1, it.Bytes.AsSpan().IndexOfAnyExcept((byte)0xDD)));
                live.RemoveRange(keep, live.Count - keep);
                Assert.All(live, it => Assert.Equal(-1, it.Bytes.AsSpan().IndexOfAnyExcept((byte)1)));
            }

            ArenaMark before = arena.Mark();
            Assert.Equal(-1, arena.AllocateZeroed<long>(random.Next(3)).IndexOfAnyExcept(0));
            Assert.True(MemoryMarshal.TryGetArray<byte>(arena.AllocateMemory(random.Next(1, 300)), out ArraySegment<byte> bytes));
            Assert.Equal(-1, bytes.AsSpan().IndexOfAnyExcept((byte)0xCD));
            bytes.AsSpan().Fill(1);
            live.Add((before, bytes));
        }
    }

    [Fact]
    public void A_write_to_dropped_bytes_is_blamed_once_and_costs_nothing()
    {
        using var arena = new Scratch();
        ArenaMark mark = arena.Mark();
        arena.Allocate(16);
        Span<byte> stale = Parse(arena).Span;
        Finish(arena, mark);
        stale[3] = 0x2A;

        arena.Allocate(8);
        Misuse.Fails(BufferError.Corrupted, () => arena.Allocate(100), "0x2A", "offset 3", "ArenaTests.Parse", "ArenaTests.Finish");
        Assert.Equal(8, arena.BytesInUse);
        Assert.Equal(-1, arena.Allocate(100).IndexOfAnyExcept((byte)0xCD));
    }

    [Fact]
    public void A_write_through_a_span_that_was_not_traced_names_the_reset()
    {
        using var arena = new Scratch();
        for (int count = 0; count < 1000; count++) arena.New(count);
        ArenaMark mark = arena.Mark();
        ArenaRef<int> handle = arena.New(1);
        ref int stale = ref arena.Get(handle);
        Finish(arena, mark);
        stale = 2;

        Misuse.Fails(BufferError.Stale, () => arena.Get(handle), "ArenaTests.Finish");
        Misuse.Fails(BufferError.Corrupted, () => arena.New(3), "ArenaTests.Finish");
    }

    [Fact]
    public void A_pinned_block_is_freed_when_the_last_pin_goes()
    {
        var allocator = new ProbeAllocator();
        var arena = new Scratch(allocator);
        MemoryHandle first = arena.AllocateMemory(10).Pin(), second = arena.AllocateMemory(10).Pin();
        arena.Allocate(1000);
        arena.Dispose();
        first.Dispose();
        Assert.Equal(1, allocator.LiveBlocks);
        second.Dispose();
        Assert.Equal(0, allocator.LiveBlocks);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static Memory<byte> Parse(Scratch arena) => arena.AllocateMemory(10);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static void Finish(Scratch arena, ArenaMark mark) => arena.Reset(mark);

    [Arena(BlockSize = 256)]
    private sealed partial class Scratch;
}
