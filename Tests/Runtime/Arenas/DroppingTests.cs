using AllocGen.Tests.Support;

namespace AllocGen.Tests.Arenas;

public sealed class DroppingTests
{
    [Fact]
    [Trait("Mode", "Unchecked")]
    public void Dropping_needs_no_memory_however_much_there_is_to_drop()
    {
        // The first round loads the code.
        long garbage = 0;
        foreach (int depth in new[] { 2, 100 })
        {
            using var arena = new SmallArena(Allocator.NativeMemory);
            var scopes = new Stack<ArenaScope>();
            garbage = 0;
            for (int level = 0; level < depth; level++)
            {
                scopes.Push(arena.Scope());
                arena.Allocate(level % 2 == 0 ? 200 : 1000);
                for (int marks = 0; marks < 2; marks++) arena.Mark();
                ArenaScope inner = arena.Scope();
                arena.Allocate(8);
                garbage += Garbage(inner.Dispose);
            }

            while (scopes.Count > depth / 2) garbage += Garbage(scopes.Pop().Dispose);
            garbage += Garbage(arena.Reset) + Garbage(arena.Free);
        }

        Assert.Equal(0, garbage);
    }

    [Fact]
    public void Every_block_is_freed_although_each_throws()
    {
        var allocator = new ProbeAllocator();
        using var arena = new SmallArena(allocator);
        foreach (int size in new[] { 200, 200, 1000, 1000 }) arena.Allocate(size);
        allocator.Failing = "Free";
        Assert.Throws<IOException>(arena.Free);
        Assert.Equal((0, 0), (allocator.LiveBlocks, arena.BytesReserved));
    }

    private static long Garbage(Action drop)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        drop();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
