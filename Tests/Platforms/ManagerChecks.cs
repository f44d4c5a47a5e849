namespace AllocGen.Platforms;

internal static class ManagerChecks
{
    public static Action[] All =>
    [
        A_manager_reuses_and_trims_its_buffers,
        A_manager_keeps_to_its_budget,
        Threads_never_hold_the_same_buffer,
    ];

    private static void A_manager_reuses_and_trims_its_buffers()
    {
        using var packets = new Packets(Allocator.NativeMemory);
        packets.Acquire(1500).Release();
        Expect.Equal(1536, packets.RetainedBytes);

        using (packets.Acquire(1400))
        {
            Expect.Equal(0, packets.RetainedBytes);
            Expect.Equal(1536, packets.OutstandingBytes);
        }

        packets.Trim();
        Expect.Equal(0, packets.RetainedBytes);
    }

    private static void A_manager_keeps_to_its_budget()
    {
        using var packets = new Packets();
        using Packets.Sample whole = packets.Acquire(1 << 20);
        Expect.Error(BufferError.Exhausted, () => packets.Acquire(1).Dispose());
    }

    private static void Threads_never_hold_the_same_buffer()
    {
        using var packets = new Packets();
        Threads.Run(3, mark =>
        {
            for (int round = 0; round < Threads.Rounds; round++)
            {
                using Packets.Sample packet = packets.Acquire(1 + (round * 37 % 2000));
                packet.WritableSpan.Fill(mark);
                Expect.Filled(mark, packet.Span);
            }
        });

        Expect.Equal(0, packets.OutstandingBytes);
    }
}
