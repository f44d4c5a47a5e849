namespace AllocGen.Tests.Arenas;

public class ResetLoopTests
{
    [Theory]
    [InlineData("one mark")]
    [InlineData("new marks")]
    [InlineData("nested marks")]
    [InlineData("nested scopes")]
    [InlineData("everything")]
    [Trait("Mode", "Unchecked")]
    public void A_reset_loop_grows_nothing_after_its_first_rounds(string shape)
    {
        using var arena = new SmallArena();
        arena.Allocate(200);
        var start = arena.Mark();
        Action round = shape switch
        {
            "one mark" => () => CrossBlocksAndReset(arena, start),
            "new marks" => () => CrossBlocksAndReset(arena, arena.Mark()),
            "nested marks" => () => CrossBlocksAndReset(arena, (Outer: arena.Mark(), Inner: arena.Mark()).Outer),
            "nested scopes" => () => NestScopes(arena),
            _ => () => ResetEverything(arena),
        };

        round();
        var reserved = arena.BytesReserved;
        Assert.Equal(0, GarbageOf(round, warmUp: 3));
        Assert.Equal(reserved, arena.BytesReserved);
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void An_irregular_loop_of_marks_stops_growing_too()
    {
        using var arena = new SmallArena();
        var random = new Random(1);
        Assert.Equal(0, GarbageOf(() => IrregularRound(arena, random), warmUp: 20_000));
    }

    internal static void IrregularRound(Arena arena, Random random)
    {
        var mark = arena.Mark();
        for (var inner = random.Next(5); inner > 0; inner--)
            arena.Mark();

        CrossBlocksAndReset(arena, mark);
    }

    private static long GarbageOf(Action round, int warmUp)
    {
        for (var count = 0; count < warmUp; count++)
            round();

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var count = 0; count < 30_000; count++)
            round();

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static void CrossBlocks(Arena arena)
    {
        arena.Allocate(200);
        arena.Get(arena.New(1L))++;
        arena.Allocate(200);
    }

    private static void CrossBlocksAndReset(Arena arena, ArenaMark mark)
    {
        CrossBlocks(arena);
        arena.Reset(mark);
    }

    private static void NestScopes(Arena arena)
    {
        using var outer = arena.Scope();
        using var inner = arena.Scope();
        CrossBlocks(arena);
    }

    private static void ResetEverything(Arena arena)
    {
        CrossBlocks(arena);
        arena.Reset();
    }
}
