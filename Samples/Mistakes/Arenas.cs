namespace Mistakes;

/// <summary>Arena memory and marks that were dropped.</summary>
public static class Arenas
{
    public static Span<int> ReturnFromScope(Scratch arena)
    {
        using var scope = arena.Scope();
        Span<int> counts = arena.AllocateZeroed<int>(256);
        return counts; // warning ALG4001
    }

    public static void ResetInTheWrongOrder(Scratch arena, Stream input)
    {
        var outer = arena.Mark();
        input.ReadExactly(arena.Allocate(12));
        var inner = arena.Mark();
        arena.Reset(outer);
        arena.Reset(inner); // warning ALG4002
    }
}
