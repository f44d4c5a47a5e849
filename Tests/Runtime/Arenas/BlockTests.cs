using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static AllocGen.Tests.Arenas.ArenaAssert;

namespace AllocGen.Tests.Arenas;

public class BlockTests
{
    [Fact]
    public void Past_its_budget_it_is_exhausted_and_stays_usable()
    {
        using var arena = new BudgetArena();
        for (var block = 0; block < 4; block++)
            arena.Allocate(200);

        Assert.Contains("MaxBytes", Fails(BufferError.Exhausted, () => arena.Allocate(200)).Message);
        Assert.Equal(56, arena.Allocate(56).Length);
        Assert.Equal((856, 856, 1024), Counts(arena));
    }

    [Fact]
    public void Spare_blocks_make_way_for_a_large_request_only_if_that_admits_it()
    {
        using var arena = new BudgetArena();
        for (var block = 0; block < 4; block++)
            arena.Allocate(256);

        arena.Reset();
        Fails(BufferError.Exhausted, () => arena.Allocate(1025));
        Assert.Equal(1024, arena.BytesReserved);
        arena.Allocate(600);
        Assert.Equal(856, arena.BytesReserved);
    }

    [Fact]
    public void Block_size_is_checked()
    {
        Assert.Throws<ArgumentOutOfRangeException>("blockSize", () => new SmallArena(0));
        Assert.Throws<ArgumentOutOfRangeException>("blockSize", () => new BudgetArena(1025));
        using var arena = new SmallArena(100);
        arena.Allocate(100);
        arena.Reset();
        Assert.Equal((100, 104), (arena.BlockSize, arena.BytesReserved));
    }

    [Fact]
    public void Every_block_is_freed_once()
    {
        var allocator = new RecordingAllocator();
        var arena = new SmallArena(allocator);
        foreach (var size in new[] { 8, 1000, 8, 256 })
            arena.Allocate(size);

        arena.Reset();
        Assert.Equal((3, 1), (allocator.Allocated, allocator.Freed));
        arena.Free();
        Assert.Equal((3, 0), (allocator.Freed, arena.BytesReserved));
        arena.Allocate(8);
        arena.Dispose();
        arena.Dispose();
        Assert.Equal((4, 4), (allocator.Allocated, allocator.Freed));
    }

    [Fact]
    public void A_block_that_fails_to_free_stops_neither_the_others_nor_the_disposal()
    {
        var allocator = new RecordingAllocator { FailsToFree = true };
        var arena = new SmallArena(allocator);
        foreach (var size in new[] { 256, 1000, 256 })
            arena.Allocate(size);

        Assert.Throws<IOException>(arena.Dispose);
        Assert.Equal((3, 0), (allocator.Freed, arena.BytesReserved));
        Assert.Throws<ObjectDisposedException>(() => arena.Allocate(1));
    }

    [Fact]
    public void An_allocator_with_no_room_means_exhausted()
    {
        var allocator = new RecordingAllocator { Full = true };
        using var arena = new SmallArena(allocator);
        Fails(BufferError.Exhausted, () => arena.Allocate(8));
        allocator.Full = false;
        arena.Allocate(8);
        Assert.Equal((8, 8, 256), Counts(arena));
    }

    [Fact]
    public void Map_only_memory_is_refused_and_given_back()
    {
        var allocator = new RecordingAllocator { MapOnly = true };
        using var arena = new SmallArena(allocator);
        Assert.Contains(nameof(SmallArena), Fails(BufferError.MapRequired, () => arena.Allocate(8)).Message);
        Assert.Equal((1, 1, 0), (allocator.Allocated, allocator.Freed, arena.BytesReserved));
    }

    [Fact]
    public void The_constructors_allocator_wins_over_the_policys()
    {
        Assert.Contains("NativeMemory", Fails(BufferError.UnknownAllocator, () => _ = new MisnamedArena()).Message);
        using var named = new NativeArena();
        using var given = new NativeArena(Allocator.SystemMemory);
        Assert.False(MemoryMarshal.TryGetArray<byte>(named.AllocateMemory(1), out _));
        Assert.True(MemoryMarshal.TryGetArray<byte>(given.AllocateMemory(1), out _));
    }

    [Fact]
    public void A_dropped_arena_takes_system_memory_with_it_and_frees_no_other()
    {
        var allocator = new RecordingAllocator();
        var (arena, _) = Drop(allocator);
        var (_, array) = Drop(Allocator.SystemMemory);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.Equal((false, false, 0), (arena.IsAlive, array.IsAlive, allocator.Freed));

        [MethodImpl(MethodImplOptions.NoInlining)]
        static (WeakReference Arena, WeakReference Array) Drop(Allocator allocator)
        {
            var arena = new SmallArena(allocator);
            MemoryMarshal.TryGetArray<byte>(arena.AllocateMemory(1), out var segment);
            return (new(arena), new(segment.Array));
        }
    }

    [Fact]
    public void A_disposed_arena_refuses_everything_but_still_describes_itself()
    {
        var arena = new SmallArena();
        var (mark, handle) = (arena.Mark(), arena.New(1));
        Assert.Equal("SmallArena: 8 bytes in use, 256 reserved", arena.ToString());
        Action[] uses =
        [
            () => arena.Allocate(0), () =>
                arena.AllocateMemory(1), () => arena.New(1), () => arena.NewSlice<int>([]), () => arena.Get(handle),
            () => arena.Get(default(ArenaSlice<int>)), () =>
                arena.Mark(), () => arena.Scope().Dispose(), () => arena.Reset(mark), arena.Reset, arena.Free,
        ];

        using (arena.Scope())
            arena.Dispose();

        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
        Assert.Equal((8, 0, 0), Counts(arena));
        Assert.Equal("SmallArena: disposed", arena.ToString());
    }
}
