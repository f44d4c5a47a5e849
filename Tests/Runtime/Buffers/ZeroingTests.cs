using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed partial class ZeroingTests
{
    [Theory]
    [InlineData(Zeroing.Prefix)]
    [InlineData(Zeroing.Payload)]
    [InlineData(Zeroing.Padding)]
    [InlineData(Zeroing.All)]
    public void The_parts_asked_for_are_zero_at_every_hand_out_and_in_every_copy(Zeroing zero)
    {
        foreach (bool mapOnly in new[] { false, true })
        {
            var allocator = new ProbeAllocator(mapOnly);
            using SamplePool pool = zero switch
            {
                Zeroing.Prefix => new PrefixPool(allocator),
                Zeroing.Payload => new PayloadPool(allocator),
                Zeroing.Padding => new PaddingPool(allocator),
                _ => new AllPool(allocator),
            };
            foreach (int size in new[] { 32, 32, 7, 0, 20 })
            {
                Assert.True(((IBufferSource)pool).TryAcquire(size, out BufferRef pooled));
                using (pooled) AssertZeroedWithCopies(pooled, zero);
                using BufferRef allocated = allocator.Allocate(size, new() { Prefix = 5, Padding = 6, Zero = zero });
                AssertZeroedWithCopies(allocated, zero);
            }
        }
    }

    [Fact]
    public void A_manager_zeroes_the_padding_right_after_the_size_asked_for()
    {
        using var manager = new AllManager(new ProbeAllocator());
        foreach (int size in new[] { 53, 10, 30, 0, 53 })
        {
            using AllManager.Sample sample = manager.Acquire(size);
            AssertZeroedWithCopies(sample, Zeroing.All);
        }
    }

    [Fact]
    public async Task Every_way_of_acquiring_zeroes()
    {
        using var pool = new AllPool(new PoolProperties(1, 32));
        using BufferSourceLease lease = pool.Lease();
        Func<BufferRef>[] ways =
        [
            () => pool.Acquire(),
            () => pool.Acquire(Eventually.Bound),
            () => pool.TryAcquire(out AllPool.Sample sample) ? sample : default,
            () => pool.TryAcquire(Eventually.Bound, out AllPool.Sample sample) ? sample : default,
            () => ((SamplePool)pool).Acquire(),
            () => lease.TryAcquire(32, out BufferRef buffer) ? buffer : default,
        ];
        foreach (Func<BufferRef> acquire in ways)
        {
            using BufferRef buffer = acquire();
            AssertZeroed(buffer, Zeroing.All);
        }

        AllPool.Sample held = await pool.AcquireAsync();
        AssertZeroed(held, Zeroing.All);
        ValueTask<AllPool.Sample> waiting = pool.AcquireAsync();
        held.Release();
        using AllPool.Sample served = await waiting.Bounded();
        AssertZeroed(served, Zeroing.All);
    }

    [Fact]
    public void OnRelease_scrubs_the_whole_buffer_however_the_last_reference_ends()
    {
        using var pool = new ScrubbedPool();
        using var local = new ScrubbedLocalPool();
        using var manager = new ScrubbedManager();
        Func<BufferRef>[] sources =
        [
            () => pool.Acquire(), () => local.Acquire(), () => manager.Acquire(9), () => manager.Acquire(5000),
            () => Allocator.SystemMemory.Allocate(9, new() { Prefix = 5, Zero = Zeroing.OnRelease }),
        ];
        Action<BufferRef>[] endings =
        [
            b => b.Release(), b => b.Dispose(), b => b.Move().Release(), b => b.MakeWritable().Release(),
            b => { using BufferRef last = b.AddRef(); b.Release(); },
#pragma warning disable ALG3003 // Here the unmap is what returns the buffer.
            b => { using ReadMap last = b.MapRead(); b.Dispose(); },
#pragma warning restore ALG3003
        ];
        foreach ((Func<BufferRef> acquire, Action<BufferRef> end) in sources.SelectMany(_ => endings, (acquire, end) => (acquire, end)))
        {
            BufferRef buffer = acquire();
            buffer.Resize(-5, buffer.Capacity);
            Span<byte> whole = buffer.WritableSpan;
            whole.Fill(1);
            buffer.Resize(6, 1);
            buffer.AddRef().Release();
            Assert.Equal(-1, whole.IndexOf((byte)0));
            end(buffer);
            Assert.Equal(-1, whole.IndexOfAnyExcept((byte)0));
        }
    }

    [Fact]
    public void OnRelease_scrubs_a_sample_that_was_never_shared()
    {
        using var pool = new ScrubbedPool();
        using var local = new ScrubbedLocalPool();
        for (int round = 0; round < 5000; round++)
        {
            using ScrubbedPool.Sample sample = pool.Acquire();
            using ScrubbedLocalPool.Sample localSample = local.Acquire();
            int scrubbed = CheckedMode.IsEnabled ? 0xCD : 0;
            if (round > 0) Assert.Equal((scrubbed, scrubbed), (sample.Span[3], localSample.Span[3]));
            sample.WritableSpan[3] = localSample.WritableSpan[3] = 1;
        }
    }

    private static void AssertZeroedWithCopies([Writable] BufferRef buffer, Zeroing zero)
    {
        AssertZeroed(buffer, zero);
        using BufferRef first = buffer.Copy(), second = buffer.Copy(0, buffer.Length / 2);
        Assert.All([first, second], copy => AssertZeroed(copy, zero & ~Zeroing.Payload));
    }

    /// <summary>Leaves the buffer dirty for its next user.</summary>
    private static void AssertZeroed([Writable] BufferRef buffer, Zeroing zero)
    {
        byte[] whole = Bytes.OfWhole(buffer);
        int end = 5 + buffer.Length;
        if (zero.HasFlag(Zeroing.Prefix)) Assert.Equal(new byte[5], whole[..5]);
        if (zero.HasFlag(Zeroing.Payload)) Assert.Equal(new byte[buffer.Length], whole[5..end]);
        if (zero.HasFlag(Zeroing.Padding)) Assert.Equal(new byte[6], whole[end..(end + 6)]);
        Bytes.FillWhole(buffer, 0xFF);
    }

    [SamplePool(Count = 2, Size = 32, Prefix = 5, Padding = 6, Zero = Zeroing.Prefix)]
    private sealed partial class PrefixPool;

    [SamplePool(Count = 2, Size = 32, Prefix = 5, Padding = 6, Zero = Zeroing.Payload)]
    private sealed partial class PayloadPool;

    [SamplePool(Count = 2, Size = 32, Prefix = 5, Padding = 6, Zero = Zeroing.Padding)]
    private sealed partial class PaddingPool;

    [SamplePool(Count = 2, Size = 32, Prefix = 5, Padding = 6, Zero = Zeroing.All)]
    private sealed partial class AllPool;

    [BufferManager(Prefix = 5, Padding = 6, Zero = Zeroing.All)]
    private sealed partial class AllManager;

    [SamplePool(Count = 1, Size = 32, Prefix = 5, Padding = 6, Zero = Zeroing.OnRelease)]
    private sealed partial class ScrubbedPool;

    [SamplePool(Count = 1, Size = 32, Prefix = 5, Padding = 6, Zero = Zeroing.OnRelease, ThreadSafe = false)]
    private sealed partial class ScrubbedLocalPool;

    [BufferManager(Prefix = 5, Padding = 6, Zero = Zeroing.OnRelease, MaxRetainedBytes = 1024)]
    private sealed partial class ScrubbedManager;
}
