namespace AllocGen.Platforms;

internal static class ArenaChecks
{
    public static Action[] All =>
    [
        An_arena_keeps_values_across_blocks,
        A_scope_drops_its_handles_and_keeps_older_ones,
    ];

    private static void An_arena_keeps_values_across_blocks()
    {
        using var arena = new Scratch();
        var handles = new ArenaRef<long>[2000];
        for (int i = 0; i < handles.Length; i++)
            handles[i] = arena.New((long)i);

        Expect.True(arena.BytesReserved > 4096);
        for (int i = 0; i < handles.Length; i++)
            Expect.Equal(i, arena.Get(handles[i]));

        arena.Free();
        Expect.Equal(0, arena.BytesReserved);
    }

    private static void A_scope_drops_its_handles_and_keeps_older_ones()
    {
        using var arena = new Scratch(Allocator.NativeMemory);
        ArenaRef<int> kept = arena.New(1);
        ArenaRef<int> dropped;
        using (arena.Scope())
        {
            dropped = arena.New(2);
        }

        Expect.Filled(0, arena.AllocateZeroed(64));
        Expect.Equal(1, arena.Get(kept));
#pragma warning disable ALG4001 // The check is that this mistake throws.
        Expect.Error(BufferError.Stale, () => arena.Get(dropped));
#pragma warning restore ALG4001
    }
}
