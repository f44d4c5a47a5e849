namespace AllocGen.Platforms;

internal sealed class SharedMemoryChecks(string[] launcher)
{
    public Action[] All =>
    [
        Another_process_sees_each_write_in_place,
        A_view_outlives_the_process_that_produced_it,
        A_name_is_taken_only_while_its_segment_lives,
    ];

    private static string NewName() => $"platforms-{Guid.NewGuid():N}";

    private void Another_process_sees_each_write_in_place()
    {
        string name = NewName();
        using var segment = new SharedMemoryAllocator(name, capacity: 1 << 16);
        using var pool = new Frames(segment);
        using Frames.Sample first = pool.Acquire();
        using Frames.Sample second = pool.Acquire();
        first.WritableSpan.Fill(1);
        second.WritableSpan.Fill(2);
        Expect.True(segment.TryLocate(second, out SharedRange range));

        using var reader = new Peer(launcher, "read", name, Peer.Format(range));
        Expect.Equal(Convert.ToHexString(second.Span), reader.Ask());
        second.WritableSpan.Fill(3);
        Expect.Equal(Convert.ToHexString(second.Span), reader.Ask());
        reader.Finish();
    }

    private void A_view_outlives_the_process_that_produced_it()
    {
        string name = NewName();
        using var producer = new Peer(launcher, "produce", name);
        SharedRange range = Peer.Parse(producer.Ask());
        Expect.Throws<IOException>(() => new SharedMemoryAllocator(name, capacity: 4096).Dispose());

        using SharedMemoryView view = SharedMemoryView.Open(name);
        using BufferRef seen = view.Acquire(range);
        Expect.Filled(Peer.ProducedByte, seen.Span);
        Expect.True(!seen.IsWritable);

        // The producer releases its buffer as it exits, and checked mode fills what is released.
        producer.Finish();
        Expect.Filled(CheckedMode.IsEnabled ? (byte)0xDD : Peer.ProducedByte, seen.Span);
    }

    private static void A_name_is_taken_only_while_its_segment_lives()
    {
        string name = NewName();
        using (new SharedMemoryAllocator(name, capacity: 4096))
        {
            Expect.Throws<IOException>(() => new SharedMemoryAllocator(name, capacity: 4096).Dispose());
        }

        Expect.Throws<IOException>(() => SharedMemoryView.Open(name).Dispose());
        new SharedMemoryAllocator(name, capacity: 4096).Dispose();
    }
}
