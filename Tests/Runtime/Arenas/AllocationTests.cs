using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static AllocGen.Tests.Arenas.ArenaAssert;

namespace AllocGen.Tests.Arenas;

public class AllocationTests
{
    public static TheoryData<int> Alignments => [.. Enumerable.Range(0, 13).Select(power => 1 << power), 2 << 20];

    [Fact]
    public void Holds_no_memory_until_bytes_are_asked_for()
    {
        using var arena = new SmallArena();
        arena.Reset(arena.Mark());
        Assert.Equal(0, arena.Allocate(0).Length + arena.AllocateMemory(0).Length + arena.Allocate<Vector512<int>>(0).Length);
        Assert.Equal((0, 0, 0), Counts(arena));

        Assert.Equal(50, arena.Allocate(50).Length);
        Assert.Equal((56, 56, 256), Counts(arena));
    }

    [Fact]
    public void Block_tails_are_not_counted()
    {
        using var arena = new SmallArena();
        arena.Allocate(200);
        arena.Allocate(100);
        Assert.Equal((304, 304, 512), Counts(arena));

        arena.Reset();
        arena.Allocate(1);
        Assert.Equal((312, 8, 512), Counts(arena));
    }

    [Fact]
    public void A_large_request_gets_its_own_block_and_wastes_no_tail()
    {
        using var arena = new SmallArena();
        var first = AddressOf(arena.Allocate(8));
        arena.Allocate(1000);
        arena.Allocate(2000);
        Assert.Equal(first + 8, AddressOf(arena.Allocate(8)));
        Assert.Equal((3016, 3016, 3256), Counts(arena));

        arena.Reset();
        Assert.Equal((3016, 0, 256), Counts(arena));
    }

    [Theory]
    [MemberData(nameof(Alignments))]
    public void Odd_sizes_stay_aligned_and_apart_through_a_compacting_collection(int alignment)
    {
        foreach (var allocator in new[] { Allocator.SystemMemory, Allocator.NativeMemory })
        {
            using var arena = new PolicyArena(new() { BlockSize = 1001, Alignment = alignment }, allocator);
            int[] sizes = [1, 3, 7, 63, 65, 999, 1001, 5, 4097, 13];
            var parts = sizes.Select(arena.AllocateMemory).ToArray();
            for (var index = 0; index < parts.Length; index++)
                parts[index].Span.Fill((byte)index);

            GC.Collect(2, GCCollectionMode.Forced, blocking: true, compacting: true);

            Assert.Equal(sizes, parts.Select(part => part.Length));
            Assert.All(parts, part => Assert.Equal(0, AddressOf(part.Span) % alignment));
            Assert.All(parts, (part, index) => Assert.False(part.Span.ContainsAnyExcept((byte)index)));
        }
    }

    [Fact]
    public void A_type_stricter_than_the_policy_gets_its_own_alignment()
    {
        using var arena = new PolicyArena(new() { BlockSize = 250, Alignment = 1 });
        for (var size = 1; size < 300; size += 7)
        {
            arena.Allocate(size);
            Assert.Equal(0, AddressOf(arena.Allocate<long>(1)) % 8);
            arena.Allocate(size);
            Assert.Equal(0, AddressOf(arena.AllocateZeroed<Vector256<byte>>(2)) % 32);
            arena.Allocate(size);
            Assert.Equal(0, AddressOf(new Span<Vector512<int>>(ref arena.Get(arena.New(Vector512<int>.One)))) % 64);
            arena.Allocate(size);
            Assert.Equal(0, AddressOf(arena.Get(arena.NewSlice<int>([1, 2]))) % 4);
        }
    }

    [Fact]
    public void A_types_alignment_comes_from_its_fields_and_not_its_size()
    {
        using var arena = new PolicyArena(new() { Alignment = 1 });
        arena.Allocate(1);
        arena.Allocate<Rgb>(5);
        Assert.Equal(16, arena.BytesInUse);
        Assert.Equal(0, AddressOf(arena.Allocate<OddlySized>(1)) % 8);
        Assert.Equal(32, arena.BytesInUse);
    }

    [Fact]
    public void Zeroed_memory_is_zero_when_reused()
    {
        using var arena = new SmallArena();
        arena.Allocate(256).Fill(0xFF);
        arena.Reset();
        Assert.Equal(new byte[99], arena.AllocateZeroed(99).ToArray());
        Assert.Equal(new long[9], arena.AllocateZeroed<long>(9).ToArray());
    }

    [Fact]
    public void Impossible_sizes_are_refused_and_change_nothing()
    {
        using var arena = new BudgetArena();
        arena.Allocate(8);
        foreach (var negative in new[] { -1, -7, -8, int.MinValue })
        {
            Assert.Throws<ArgumentOutOfRangeException>("size", () => arena.Allocate(negative));
            Assert.Throws<ArgumentOutOfRangeException>("size", () => arena.AllocateMemory(negative));
            Assert.Throws<ArgumentOutOfRangeException>("count", () => arena.AllocateZeroed<long>(negative));
        }

        Assert.Throws<ArgumentOutOfRangeException>("count", () => arena.Allocate<long>(1 << 29)); // 2^32 bytes, 0 if it wrapped
        Fails(BufferError.Exhausted, () => arena.Allocate((1 << 30) + 1));
        Fails(BufferError.Exhausted, () => arena.Allocate(int.MaxValue));
        Assert.Equal((8, 8, 256), Counts(arena));
    }

    [Fact]
    public void Huge_sizes_without_a_budget_are_served_whole_or_refused()
    {
        using var arena = new NativeArena();
        var huge = arena.Allocate((1 << 30) + 1);
        huge[^1] = 1;
        Assert.Equal((1 << 30) + 1, huge.Length);
        Fails(BufferError.Exhausted, () => arena.Allocate(int.MaxValue));
        Assert.Equal((1 << 30) + 8, arena.BytesReserved);
    }

    [Fact]
    public void A_span_keeps_system_memory_alive_after_its_arena_is_gone()
    {
        var span = FromDroppedArena(out var array);
        GC.Collect();
        Assert.True(array.IsAlive);
        Assert.Equal(42, span[0]);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static Span<byte> FromDroppedArena(out WeakReference array)
        {
            var arena = new SmallArena();
            Assert.True(MemoryMarshal.TryGetArray<byte>(arena.AllocateMemory(1), out var segment));
            array = new WeakReference(segment.Array);
            var span = arena.Allocate(8);
            span[0] = 42;
            return span;
        }
    }

    private readonly record struct Rgb(byte Red, byte Green, byte Blue);

    [StructLayout(LayoutKind.Sequential, Size = 12)]
    private readonly record struct OddlySized(long Value);
}
