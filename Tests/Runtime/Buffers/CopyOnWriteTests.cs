using System.Buffers;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed class CopyOnWriteTests
{
    [Theory, MemberData(nameof(Origin.Addressable), MemberType = typeof(Origin))]
    public void Only_the_sole_reference_is_writable(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef buffer = origin.AcquireUnwritten();
        buffer.WritableSpan.Fill(1);
        using BufferRef share = buffer.Share(4, 2);
        AssertNotWritable(buffer);
        AssertNotWritable(share);
        buffer.Release();
        Assert.True(share.IsWritable);
        share.WritableSpan[0] = 7;
        ((IMemoryOwner<byte>)share).Memory.Span[1] = 8;
        Assert.Equal([7, 8], share.Span.ToArray());
        Assert.Equal([7, 8], share.Memory.ToArray());
    }

    [Fact]
    public void Read_only_memory_is_never_writable_and_its_copy_is()
    {
        byte[] bytes = [1, 2, 3];
        int released = 0;
        BufferRef buffer = BufferRef.WrapReadOnly(bytes, () => released++);
        AssertNotWritable(buffer);
        BufferRef share = buffer.Share(1, 2);
        buffer.Release();
        AssertNotWritable(share);
        using BufferRef copy = share.MakeWritable();
        copy.WritableSpan[0] = 9;
        Assert.Equal([9, 3], copy.Span.ToArray());
        Assert.Equal([1, 2, 3], bytes);
        Assert.Equal((1, "SystemMemory"), (released, copy.MemoryType));
    }

    [Theory, MemberData(nameof(Origin.Addressable), MemberType = typeof(Origin))]
    public void MakeWritable_keeps_a_writable_buffer_and_its_window(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef buffer = origin.Acquire();
        buffer.Resize(5, 6);
        int offset = buffer.Offset;
        using BufferRef writable = buffer.MakeWritable();
        Assert.False(buffer.IsAlive);
        Assert.Equal((offset, 6), (writable.Offset, writable.Length));
        writable.Resize(-5, 64);
        Assert.Equal(Bytes.Counting(0, 64), writable.Span.ToArray());
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void MakeWritable_copies_the_window_of_a_shared_buffer(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        BufferRef share = buffer.Share(5, 6);
        using BufferRef copy = share.MakeWritable();
        Assert.True(!share.IsAlive && copy.IsWritable && buffer.IsWritable);
        Assert.Equal(Bytes.Counting(5, 6), Bytes.Of(copy));
        Bytes.Number(copy, from: 100);
        Assert.Equal(Bytes.Counting(0, 64), Bytes.Of(buffer));
    }

    [Theory, MemberData(nameof(Origin.Padded), MemberType = typeof(Origin))]
    public void A_copy_has_the_origins_layout_and_memory_even_when_the_pool_is_empty(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        var copies = new List<BufferRef> { buffer.Copy(3, 40) };
        while (copies.Count < 8) copies.Add(copies[^1].Copy());
        foreach (BufferRef copy in copies)
        {
            Assert.Equal(Bytes.Counting(3, 40), Bytes.Of(copy));
            Assert.Equal((8, buffer.MemoryType, true), (copy.Offset, copy.MemoryType, copy.IsWritable));
            Assert.True(copy.Capacity >= 8 + 40 + 4);
            if (kind < OriginKind.DevicePool) Assert.Equal(0, Bytes.AddressOf(copy) % 32);
            copy.Release();
        }
    }

    [Fact]
    public void A_copy_comes_from_the_pool_then_its_allocator_then_system_memory()
    {
        var allocator = new ProbeAllocator();
        using var pool = new OpenPool(new PoolProperties(2, 16, Alignment: 256, Prefix: 3), allocator);
        using OpenPool.Sample sample = pool.Acquire(), pooled = sample.Copy();
        Assert.Equal((2, 1), (pool.OutstandingCount, allocator.LiveBlocks));
        using (OpenPool.Sample allocated = sample.Copy())
        {
            Assert.Equal(("Probe", 2, 2), (allocated.MemoryType, pool.OutstandingCount, allocator.LiveBlocks));
        }

        Assert.Equal((0, 1), (pool.FreeCount, allocator.LiveBlocks));
        allocator.Room = 0;
        using OpenPool.Sample spilled = sample.Copy();
        Assert.Equal(("SystemMemory", 3, 0), (spilled.MemoryType, spilled.Offset, (int)(Bytes.AddressOf(spilled) % 256)));
    }

    [Fact]
    public void A_copy_falls_back_to_system_memory_from_a_manager_or_an_allocator()
    {
        var allocator = new ProbeAllocator();
        using var manager = new Messages(allocator);
        using BufferRef managed = manager.Acquire(10), allocated = allocator.Allocate(10);
        allocator.Room = 0;
        using (BufferRef first = managed.Copy(), second = allocated.Copy())
        {
            Assert.Equal(("SystemMemory", "SystemMemory"), (first.MemoryType, second.MemoryType));
        }

        allocator.Room = long.MaxValue;
        using BufferRef next = manager.Acquire(10);
        Assert.Equal("Probe", next.MemoryType);
    }

    [Fact]
    public void A_window_wider_than_the_pools_size_is_copied_whole()
    {
        using var pool = new Frames();
        using Frames.Sample sample = pool.Acquire();
        sample.Resize(-8, 76);
        Bytes.Number(sample);
        using Frames.Sample copy = sample.Copy();
        Assert.Equal(Bytes.Counting(0, 76), copy.Span.ToArray());
        Assert.Equal((8, 88), (copy.Offset, copy.Capacity));
    }

    [Fact]
    public void A_buffer_can_be_copied_after_its_source_was_disposed()
    {
        var allocator = new ProbeAllocator();
        var pool = new Frames(allocator);
        var manager = new Messages(allocator);
        using (BufferRef pooled = pool.Acquire(), managed = manager.Acquire(64))
        {
            pool.Dispose();
            manager.Dispose();
            Bytes.Number(pooled);
            Bytes.Number(managed);
            using BufferRef first = pooled.Copy(), second = managed.Copy();
            Assert.All([first, second], copy => Assert.Equal(Bytes.Counting(0, 64), Bytes.Of(copy)));
        }

        Assert.Equal(0, allocator.LiveBlocks);
    }

    private static void AssertNotWritable(BufferRef buffer)
    {
        Assert.False(buffer.IsWritable);
        Action<BufferRef>[] writes =
        [
            b => _ = b.WritableSpan, b =>
                _ = b.WritableMemory, b => _ = ((IMemoryOwner<byte>)b).Memory, b => b.MapWrite().Unmap(), b => b.MapReadWrite().Unmap(),
        ];
        Assert.All(writes, write => Misuse.Fails(BufferError.NotWritable, () => write(buffer), "BufferRef", "MakeWritable"));
        Assert.Null(AnyMap.TryOpen(buffer, MapMode.Write) ?? AnyMap.TryOpen(buffer, MapMode.ReadWrite));
    }
}
