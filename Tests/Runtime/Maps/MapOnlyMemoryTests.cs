using AllocGen.Tests.Support;

namespace AllocGen.Tests.Maps;

public sealed class MapOnlyMemoryTests
{
    private readonly ProbeAllocator _device = new(mapOnly: true);

    [Fact]
    public void Direct_access_needs_a_map_even_while_one_is_open()
    {
        using BufferRef buffer = _device.Allocate(8);
        Action[] accesses =
            [() => _ = buffer.Span, () => _ = buffer.Memory, () => _ = buffer.WritableSpan, () => _ = buffer.WritableMemory];
        Assert.All(accesses, access => Misuse.Fails(BufferError.MapRequired, access, "Probe", "MapRead"));
        Assert.Empty(_device.Hooks);
        using WriteMap map = buffer.MapReadWrite();
        Assert.All(accesses, access => Misuse.Fails(BufferError.MapRequired, access));
    }

    [Fact]
    public void The_hooks_run_once_per_outermost_map_over_the_whole_buffer()
    {
        using var pool = new OpenPool(new PoolProperties(2, 10, Alignment: 1, Prefix: 4, Padding: 2), _device);
        using OpenPool.Sample first = pool.Acquire(), second = pool.Acquire(), share = second.Share(3, 2);
        ReadMap outer = share.MapRead();
        using (ReadMap inner = second.MapRead())
        {
            Assert.Equal(inner.Address + 3, outer.Address);
            outer.Unmap();
            first.MapWrite().Unmap();
        }

        Assert.Equal(["Map 16 16 Read", "Map 0 16 Write", "Unmap 0 16 Write", "Unmap 16 16 Read"], _device.Hooks);
    }

    [Theory]
    [InlineData(MapMode.Read)]
    [InlineData(MapMode.Write)]
    [InlineData(MapMode.ReadWrite)]
    public void A_hook_that_throws_leaves_no_lock(MapMode mode)
    {
        BufferRef buffer = _device.Allocate(8);
        foreach (string hook in new[] { "Map", "Unmap", "Map", "Unmap" })
        {
            _device.Failing = hook;
            Assert.Throws<IOException>(() => AnyMap.Open(buffer, mode).Unmap());
            Assert.Throws<IOException>(() => AnyMap.TryOpen(buffer, mode)!.Unmap());
            _device.Failing = null;
            Assert.All(AnyMap.Modes, next => AnyMap.Open(buffer, next).Unmap());
            buffer.AddRef().Release();
        }

        buffer.Release();
        Assert.Equal(0, _device.LiveBlocks);
    }

    [Fact]
    public void An_unmap_hook_that_throws_still_returns_a_disposed_buffer()
    {
        BufferRef buffer = _device.Allocate(8);
        AnyMap map = AnyMap.Open(buffer, MapMode.Write);
        buffer.Dispose();
        _device.Failing = "Unmap";
        Assert.Throws<IOException>(map.Unmap);
        Assert.Equal(0, _device.LiveBlocks);
    }

    [Fact]
    public void The_blocks_own_copy_routine_spares_the_maps()
    {
        using BufferRef buffer = _device.Allocate(20, new() { Alignment = 1, Prefix = 4 });
        Bytes.Number(buffer);
        _device.CopiesItself = true;
        _device.Hooks.Clear();
        using BufferRef copy = buffer.Copy(5, 6);
        Assert.Equal(["Copy 9 4 6"], _device.Hooks);
        Assert.Equal(Bytes.Counting(5, 6), Bytes.Of(copy));
    }

    [Fact]
    public void A_copy_sees_what_was_written_through_a_map_that_is_still_open()
    {
        _device.CopiesItself = true;
        using BufferRef buffer = _device.Allocate(4);
        using WriteMap map = buffer.MapReadWrite();
        map.Span.Fill(7);
        using BufferRef copy = buffer.Copy();
        Assert.Equal([7, 7, 7, 7], Bytes.Of(copy));
    }

    [Fact]
    public void Bytes_cross_between_kinds_of_memory_through_maps()
    {
        _device.CopiesItself = true;
        using BufferRef device = _device.Allocate(3), host = BufferRef.Wrap(new byte[] { 8, 9 });
        Bytes.Number(device);
        using BufferRef onDevice = device.Concat(host), onHost = host.Concat(device);
        _device.Room = 0;
        using BufferRef spilled = device.Copy();
        Assert.Equal([0, 1, 2, 8, 9], Bytes.Of(onDevice));
        Assert.Equal([8, 9, 0, 1, 2], onHost.Span.ToArray());
        Assert.Equal([0, 1, 2], spilled.Span.ToArray());
    }

    [Theory]
    [InlineData("Allocate")]
    [InlineData("Copy")]
    [InlineData("Map")]
    [InlineData("Unmap")]
    public void A_failed_copy_leaves_the_reference_alive_and_leaks_nothing(string hook)
    {
        using BufferRef buffer = _device.Allocate(8), other = buffer.AddRef();
        _device.Failing = hook;
        Assert.All([other], shared => Assert.Throws<IOException>(() => shared.MakeWritable().Release()));
        Assert.Equal((true, 2, 1), (other.IsAlive, buffer.ReferenceCount, _device.LiveBlocks));
        _device.Failing = null;
    }

    [Theory]
    [InlineData("Map")]
    [InlineData("Unmap")]
    public void A_hook_that_throws_while_zeroing_or_scrubbing_loses_no_sample(string hook)
    {
        using var pool = new GuardedFrames(_device);
        GuardedFrames.Sample sample = pool.Acquire();
        _device.Failing = hook;
        Assert.Throws<IOException>(() => pool.Acquire().Release());
        Assert.Throws<IOException>(() => sample.Release());
        Assert.Throws<IOException>(() => _device.Allocate(8, new() { Zero = Zeroing.All }).Release());
        Assert.Equal((4, 0, 1), (pool.FreeCount, pool.GetOutstanding().Count, _device.LiveBlocks));
    }

    [Fact]
    public void A_block_with_neither_an_address_nor_a_hook_says_so()
    {
        using BufferRef buffer = new HooklessAllocator().Allocate(8);
        Misuse.Fails(BufferError.MapRequired, () => buffer.MapRead().Unmap(), "Hookless", "Override");
    }

    private sealed class HooklessAllocator() : Allocator("Hookless")
    {
        protected override MemoryBlock AllocateBlock(int size, int alignment) => new HooklessBlock(size);

        private sealed class HooklessBlock(int size) : MemoryBlock(size)
        {
            protected override void Free()
            {
            }
        }
    }
}
