using Heap = System.Runtime.InteropServices.NativeMemory;

namespace AllocGen;

/// <summary>Allocates on the C heap.</summary>
internal sealed unsafe class NativeAllocator() : Allocator(nameof(NativeMemory))
{
    protected override MemoryBlock? AllocateBlock(int size, int alignment) => new Block((nint)Heap.AlignedAlloc((nuint)size, (nuint)alignment), size);

    private sealed class Block(nint address, int length) : MemoryBlock(address, length)
    {
        protected override void Free() => Heap.AlignedFree((void*)Address);
    }
}
