using AllocGen.Tests.Arenas;
using AllocGen.Tests.Interop;
using static AllocGen.Tests.Arenas.ArenaAssert;

namespace AllocGen.Tests.SharedMemory;

public class SegmentTests
{
    private readonly string _name = Peer.NewName();

    [Fact]
    public void A_full_segment_refuses_and_falls_back_to_system_memory()
    {
        using var segment = new SharedMemoryAllocator(_name, 4096);
        using var all = segment.Allocate(4096);
        Fails(BufferError.Exhausted, () => segment.Allocate(1).Dispose());

        using var copy = all.Copy();
        using var other = segment.WithFallback(Allocator.SystemMemory).TryAcquire(1, out var buffer) ? buffer : default;
        Assert.Equal(("SharedMemory", "SystemMemory", "SystemMemory"), (all.MemoryType, copy.MemoryType, other.MemoryType));
        Assert.False(segment.TryLocate(other, out _));
    }

    [Fact]
    public void Random_parts_are_aligned_and_apart_and_merge_back_into_the_whole()
    {
        const int capacity = 100_003;
        using var segment = new SharedMemoryAllocator(_name, capacity);
        var (random, live) = (new Random(3), new List<(BufferRef Buffer, byte Fill)>());
        for (var step = 0; step < 3000; step++)
        {
            if (live.Count > 12 && random.Next(2) == 0 || live.Count == 20)
                CheckAndRelease(random.Next(live.Count));
            else
                Allocate(random.Next(500), 1 << random.Next(11), (byte)step);
        }

        while (live.Count > 0)
            CheckAndRelease(random.Next(live.Count));

        using var whole = segment.Allocate(capacity);
        Assert.Equal(capacity, whole.Length);

        void Allocate(int size, int alignment, byte fill)
        {
            var buffer = segment.Allocate(size, new AllocationOptions { Alignment = alignment });
            buffer.WritableSpan.Fill(fill);
            Assert.Equal(0, AddressOf(buffer.WritableSpan) % alignment);
            live.Add((buffer, fill));
        }

        void CheckAndRelease(int index)
        {
            Assert.False(live[index].Buffer.Span.ContainsAnyExcept(live[index].Fill));
            live[index].Buffer.Release();
            live.RemoveAt(index);
        }
    }

    [Fact]
    public void Threads_share_a_segment()
    {
        using var segment = new SharedMemoryAllocator(_name, 1 << 20);
        Parallel.For(0, 4000, number =>
        {
            using var buffer = segment.Allocate(1 + (number % 999));
            buffer.WritableSpan.Fill((byte)number);
            Thread.Yield();
            Assert.False(buffer.Span.ContainsAnyExcept((byte)number));
        });
        segment.Allocate(1 << 20).Release();
    }

    [Fact]
    public void Pools_managers_and_arenas_run_on_it()
    {
        using var segment = new SharedMemoryAllocator(_name, 1 << 20);
        using var pool = new KilobytePool(segment);
        using var manager = new ElasticBuffers(segment);
        using var arena = new SmallArena(segment);
        using BufferRef first = pool.Acquire(), second = pool.Acquire(), third = manager.Acquire(5000);
        using var view = SharedMemoryView.Open(_name);
        Assert.Equal(7, arena.Get(arena.New(7)));
        Roundtrip(first);
        Roundtrip(second);
        Roundtrip(third);

        void Roundtrip([Writable] BufferRef buffer)
        {
            Random.Shared.NextBytes(buffer.WritableSpan);
            Assert.True(segment.TryLocate(buffer, out var range));
            using var seen = view.Acquire(range);
            Assert.Equal(buffer.Span, seen.Span);
            Assert.False(seen.IsWritable);
        }
    }

    [Fact]
    public void Only_its_own_live_buffers_are_located()
    {
        using SharedMemoryAllocator segment = new(_name, 64), other = new(Peer.NewName(), 64);
        using BufferRef foreign = other.Allocate(1), wrapped = BufferRef.Wrap(new byte[1]);
        Assert.False(segment.TryLocate(foreign, out _) || segment.TryLocate(wrapped, out _));
        Fails(BufferError.Stale, () => segment.TryLocate(default, out _));
    }

    [Fact]
    public void The_segment_lasts_until_it_is_disposed_and_its_last_block_freed()
    {
        var segment = new SharedMemoryAllocator(_name, 4096);
        using (var buffer = segment.Allocate(8))
        {
            segment.Dispose();
            segment.Dispose();
            buffer.WritableSpan.Fill(1);
            using var copy = buffer.Copy();
            Assert.Equal("SystemMemory", copy.MemoryType);
            Assert.Throws<ObjectDisposedException>(() => segment.Allocate(1).Dispose());
            Fails(BufferError.Exhausted, () => segment.AsMemoryPool().Rent(1));
            Assert.Throws<IOException>(() => new SharedMemoryAllocator(_name, 64));
            SharedMemoryView.Open(_name).Dispose();
        }

        Assert.ThrowsAny<IOException>(() => SharedMemoryView.Open(_name));
        new SharedMemoryAllocator(_name, 64).Dispose();
    }

    [Fact]
    public void A_views_references_outlast_it()
    {
        using var segment = new SharedMemoryAllocator(_name, 4096);
        var view = SharedMemoryView.Open(_name);
        using var last = view.Acquire(new SharedRange(4095, 1));
        view.Dispose();
        Assert.Equal(0, last.Span[0]);
        Assert.Throws<ObjectDisposedException>(() => view.Acquire(default).Dispose());
    }

    [Theory]
    [InlineData(-1, 1)]
    [InlineData(0, -1)]
    [InlineData(4096, 1)]
    [InlineData(1, 4096)]
    [InlineData(4097, 0)]
    [InlineData(long.MaxValue, int.MaxValue)]
    public void A_range_outside_the_segment_is_refused(long offset, int length)
    {
        using var segment = new SharedMemoryAllocator(_name, 4096);
        using var view = SharedMemoryView.Open(_name);
        Assert.Throws<ArgumentOutOfRangeException>("range", () => view.Acquire(new SharedRange(offset, length)).Dispose());
    }

    [Fact]
    public void An_impossible_capacity_is_refused_and_leaves_the_name_free()
    {
        Assert.Throws<ArgumentOutOfRangeException>("capacity", () => new SharedMemoryAllocator(_name, 0));
        Assert.ThrowsAny<IOException>(() => new SharedMemoryAllocator(_name, long.MaxValue));
        new SharedMemoryAllocator(_name, 1).Dispose();
    }
}
