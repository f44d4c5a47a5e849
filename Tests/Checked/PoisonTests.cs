namespace AllocGen.Tests;

public sealed class PoisonTests
{
    [Fact]
    public void Bytes_that_the_policy_does_not_zero_hold_the_patterns()
    {
        using var plain = new Frames();
        using var zeroed = new GuardedFrames();
        foreach ((SamplePool pool, byte fresh, byte freed) in new (SamplePool, byte, byte)[] { (plain, 0xCD, 0xDD), (zeroed, 0, 0) })
        {
            for (int round = 0; round < 10; round++)
            {
                BufferRef buffer = pool.Acquire();
                buffer.Resize(-buffer.Offset, buffer.Capacity);
                Span<byte> whole = buffer.WritableSpan;
                Assert.False(whole.ContainsAnyExcept(fresh));
                whole.Fill(1);
                buffer.Release();
                Assert.False(whole.ContainsAnyExcept(freed));
            }
        }
    }

    [Fact]
    public void Wrapped_and_map_only_memory_is_left_alone()
    {
        byte[] bytes = [1, 2];
        BufferRef.Wrap(bytes).Release();
        BufferRef.WrapReadOnly(bytes).Release();
        Assert.Equal([1, 2], bytes);

        var device = new ProbeAllocator(mapOnly: true);
        using var pool = new OneSlot(device);
        pool.Acquire().Release();
        Assert.Empty(device.Hooks);
    }

    [Fact]
    public void The_buffer_that_has_been_free_the_longest_is_reused_first()
    {
        using var pool = new OpenPool(new PoolProperties(3, 8));
        using var manager = new OpenManager();
        foreach (Func<BufferRef> acquire in new Func<BufferRef>[] { () => pool.Acquire(), () => manager.Acquire(8) })
        {
            BufferRef[] first = [acquire(), acquire(), acquire()];
            BufferRef[] order = [first[1], first[2], first[0]];
            ArraySegment<byte>[] places = [.. order.Select(buffer => buffer.Segment)];
            Array.ForEach(order, buffer => buffer.Release());
            for (int round = 0; round < 6; round++)
            {
                using BufferRef next = acquire();
                Assert.True(places[round % 3] == next.Segment);
            }
        }
    }

    [Fact]
    public void A_write_to_a_free_buffer_is_found_once_and_loses_no_buffer()
    {
        using var pool = new OneSlot();
        using var manager = new OpenManager();
        using var scrubbed = new GuardedFrames(new PoolProperties(1, 8));
        foreach (Func<BufferRef> acquire in new Func<BufferRef>[] { () => pool.Acquire(), () => manager.Acquire(8),
            () => scrubbed.Acquire() })
        {
            Scribble(acquire());
            Misuse.Fails(BufferError.Corrupted, acquire, "0x2A is at offset 5", "Acquired in PoisonTests.",
                "Released in PoisonTests.Scribble");
            acquire().Release();
        }

        Assert.Equal((1, 0, 1), (pool.FreeCount, manager.OutstandingCount, scrubbed.FreeCount));
    }

    [Fact]
    public async Task A_waiter_that_is_served_a_corrupted_buffer_fails_and_the_next_gets_it()
    {
        using var pool = new OneSlot();
        OneSlot.Sample held = pool.Acquire();
        ValueTask<OneSlot.Sample> first = pool.AcquireAsync(), second = pool.AcquireAsync();
        Scribble(held);
        Assert.Equal(BufferError.Corrupted, (await Assert.ThrowsAsync<BufferException>(first.AsTask)).Error);
        (await second).Release();
    }

    private static void Scribble(BufferRef buffer)
    {
        Span<byte> kept = buffer.WritableSpan;
        buffer.Release();
        kept[5] = 42;
    }
}
