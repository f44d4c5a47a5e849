using System.Buffers;

namespace AllocGen.Platforms;

internal static class PoolChecks
{
    public static Action[] All =>
    [
        A_pool_hands_out_its_count_and_no_more,
        Samples_are_aligned_in_system_and_native_memory,
        A_shared_sample_is_copied_on_write,
        An_ended_reference_is_stale,
        A_release_wakes_a_waiter,
        Threads_never_hold_the_same_sample,
    ];

    private static void A_pool_hands_out_its_count_and_no_more()
    {
        using var pool = new Frames();
        using (pool.Acquire())
        using (pool.Acquire())
        {
            Expect.Throws<TimeoutException>(() => pool.Acquire(TimeSpan.FromMilliseconds(1)).Dispose());
        }

        Expect.Equal(2, pool.FreeCount);
    }

    private static unsafe void Samples_are_aligned_in_system_and_native_memory()
    {
        foreach (Allocator allocator in new[] { Allocator.SystemMemory, Allocator.NativeMemory })
        {
            using var pool = new Frames(allocator);
            using Frames.Sample frame = pool.Acquire();
            using MemoryHandle pin = frame.Memory.Pin();
            Expect.Equal(0, (long)pin.Pointer % 64);
        }
    }

    private static void A_shared_sample_is_copied_on_write()
    {
        using var pool = new Frames();
        using Frames.Sample original = pool.Acquire();
        original.WritableSpan.Fill(1);
        using Frames.Sample shared = original.AddRef();
        Expect.True(!original.IsWritable);

        using Frames.Sample copy = shared.MakeWritable();
        Expect.Filled(1, copy.Span);
        copy.WritableSpan.Fill(2);
        Expect.Filled(1, original.Span);
    }

    private static void An_ended_reference_is_stale()
    {
        using var pool = new OneFrame();
        OneFrame.Sample ended = pool.Acquire();
        ended.Release();
        using OneFrame.Sample next = pool.Acquire();

#pragma warning disable ALG1002 // The check is that this mistake throws.
        Expect.Error(BufferError.Stale, () => ended.Release());
#pragma warning restore ALG1002
        Expect.True(next.IsAlive);
    }

    private static void A_release_wakes_a_waiter()
    {
        using var pool = new OneFrame();
        Task waiter;
        using (pool.Acquire())
        {
            waiter = TakeTurnAsync(pool);
            Expect.True(!waiter.IsCompleted);
        }

        waiter.Wait();
        Expect.Equal(1, pool.FreeCount);

        static async Task TakeTurnAsync(OneFrame pool) => (await pool.AcquireAsync()).Release();
    }

    // There are more threads than samples, so some have to wait.
    private static void Threads_never_hold_the_same_sample()
    {
        using var pool = new Frames();
        Threads.Run(3, mark =>
        {
            for (int round = 0; round < Threads.Rounds; round++)
            {
                using Frames.Sample frame = pool.Acquire();
                frame.WritableSpan.Fill(mark);
                using Frames.Sample reader = frame.AddRef();
                Expect.Filled(mark, reader.Span);
            }
        });

        Expect.Equal(2, pool.FreeCount);
    }
}
