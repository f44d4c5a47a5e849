namespace AllocGen.Platforms;

#pragma warning disable ALG1003, ALG4001 // These checks use memory after its end on purpose.

/// <summary>Mistakes that only checked mode finds at run time.</summary>
internal static class CheckedModeChecks
{
    public static Action[] All =>
    [
        A_memory_is_stale_after_its_release,
        A_memory_is_stale_after_its_arena_is_reset,
        A_write_after_release_is_found,
        A_leak_scope_names_what_is_still_out,
    ];

    private static void A_memory_is_stale_after_its_release()
    {
        using var pool = new OneFrame();
        OneFrame.Sample frame = pool.Acquire();
        Memory<byte> kept = frame.WritableMemory;
        Expect.Filled(0xCD, kept.Span);
        frame.Release();

        Expect.Error(BufferError.Stale, () => kept.Span.Clear());
    }

    private static void A_memory_is_stale_after_its_arena_is_reset()
    {
        using var arena = new Scratch();
        Memory<byte> kept = arena.AllocateMemory(16);
        arena.Reset();

        Expect.Error(BufferError.Stale, () => kept.Span.Clear());
    }

    private static void A_write_after_release_is_found()
    {
        using var pool = new OneFrame();
        OneFrame.Sample frame = pool.Acquire();
        Span<byte> kept = frame.WritableSpan;
        frame.Release();
        kept[5] = 42;

        Expect.Error(BufferError.Corrupted, () => pool.Acquire().Dispose());
    }

    private static void A_leak_scope_names_what_is_still_out()
    {
        using var leaks = new LeakScope();
        using var pool = new OneFrame();
        using (pool.Acquire())
        {
            BufferException leak = Expect.Throws<BufferException>(leaks.ThrowIfLeaked);
            Expect.Equal(BufferError.Leaked, leak.Error);
            Expect.True(leak.Message.Contains(nameof(A_leak_scope_names_what_is_still_out), StringComparison.Ordinal));
        }

        leaks.ThrowIfLeaked();
    }
}
