using System.Buffers;
using System.Runtime.InteropServices;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Allocators;

public sealed class AllocateTests
{
    [Fact]
    public void System_memory_is_a_pinned_array()
    {
        using var pool = new Frames();
        using BufferRef first = pool.Acquire(), second = pool.Acquire(), allocated = Allocator.SystemMemory.Allocate(5);
        Assert.All([first, second, allocated], buffer =>
        {
            Assert.True(MemoryMarshal.TryGetArray(buffer.Memory, out ArraySegment<byte> segment));
            Assert.Equal((Bytes.AddressOf(buffer), buffer.Length),
                (Marshal.UnsafeAddrOfPinnedArrayElement(segment.Array!, segment.Offset), segment.Count));
        });
    }

    [Fact]
    public unsafe void Native_memory_can_be_sliced_and_pinned()
    {
        using BufferRef buffer = Allocator.NativeMemory.Allocate(10, new() { Prefix = 3 });
        using MemoryHandle pin = buffer.Memory[4..].Pin();
        Assert.Equal(("NativeMemory", Bytes.AddressOf(buffer) + 4, 0),
            (buffer.MemoryType, (nint)pin.Pointer, (int)(Bytes.AddressOf(buffer) % 16)));
    }

    [Theory]
    [InlineData("size", -1, 0, 0, 0)]
    [InlineData("size", int.MaxValue, 0, 1, 0)]
    [InlineData("size", int.MaxValue - 1, 0, 1, 1)]
    [InlineData("options", 1, 3, 0, 0)]
    [InlineData("options", 1, -16, 0, 0)]
    [InlineData("options", 1, 4 << 20, 0, 0)]
    [InlineData("options", 1, 0, -1, 0)]
    [InlineData("options", 1, 0, 0, -1)]
    [InlineData("options", 0, 0, int.MaxValue, int.MaxValue)]
    public void A_bad_request_never_reaches_the_allocator(string parameter, int size, int alignment, int prefix, int padding)
    {
        var allocator = new ProbeAllocator();
        Misuse.Rejects(parameter,
            () => allocator.Allocate(size, new() { Alignment = alignment, Prefix = prefix, Padding = padding }).Release(), "Probe");
        Assert.Empty(allocator.Requests);
    }

    [Fact]
    public void No_room_is_Exhausted_or_false()
    {
        (Allocator Allocator, int Size)[] refusals =
        [
            (new ProbeAllocator { Room = 7 }, 8), (Allocator.SystemMemory, int.MaxValue),
                (new Faulty(_ => throw new InsufficientMemoryException()), 8),
        ];
        foreach ((Allocator allocator, int size) in refusals)
        {
            Misuse.Fails(BufferError.Exhausted, () => allocator.Allocate(size).Release(), allocator.MemoryType);
            Assert.False(allocator.Serves(size));
            Misuse.Rejects("size", () => allocator.Serves(-1), allocator.MemoryType);
        }
    }

    [Fact]
    public void A_size_that_overflows_with_its_alignment_is_never_a_short_buffer() =>
        Misuse.Fails(BufferError.Exhausted, () => new AddressSpace().Allocate(int.MaxValue - 1, new() { Prefix = 1 }).Release());

    [Theory]
    [InlineData(4096, 7)]
    [InlineData(4097, 8)]
    public void A_short_or_misaligned_block_is_freed_and_refused(int address, int length)
    {
        var block = new CountedBlock(address, length);
        Misuse.Fails(BufferError.Exhausted, () => new Faulty(_ => block).Allocate(8).Release(), nameof(Faulty), "AllocateBlock");
        Assert.Equal(1, block.Frees);
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void A_longer_block_does_not_widen_the_buffer_and_is_freed_after_its_last_reference()
    {
        var block = new CountedBlock(4096, 100);
        BufferRef buffer = new Faulty(_ => block).Allocate(8);
        using (BufferRef share = buffer.Share(0, 0))
        {
            buffer.Release();
            Assert.Equal((8, 0), (share.Capacity, block.Frees));
        }

        Assert.Equal(1, block.Frees);
    }

    private sealed class Faulty(Func<int, MemoryBlock> allocate) : Allocator(nameof(Faulty))
    {
        protected override MemoryBlock AllocateBlock(int size, int alignment) => allocate(size);
    }

    private sealed class CountedBlock(nint address, int length) : MemoryBlock(address, length)
    {
        public int Frees { get; private set; }

        protected override void Free() => Frees++;
    }
}
