using Heap = System.Runtime.InteropServices.NativeMemory;

namespace AllocGen;

/// <summary>Allocates on the C heap.</summary>
internal sealed unsafe class NativeAllocator() : Allocator(nameof(NativeMemory))
{
    // The memory of the machine or container. Under a heap limit, the GC tells it only by its threshold of high load, nine tenths of it.
    private protected override long MostBytes
    {
        get
        {
            GCMemoryInfo memory = GC.GetGCMemoryInfo();
            return Math.Max(memory.TotalAvailableMemoryBytes, memory.HighMemoryLoadThresholdBytes / 9 * 10);
        }
    }

    protected override MemoryBlock? AllocateBlock(int size, int alignment)
    {
        void* address = Heap.AlignedAlloc((nuint)size, (nuint)alignment);
        try
        {
            return new Block(unchecked((nint)address), size);
        }
        catch (OutOfMemoryException)
        {
            Heap.AlignedFree(address);
            return null;
        }
    }

    private sealed class Block(nint address, int length) : MemoryBlock(address, length)
    {
        protected override void Free() => Heap.AlignedFree(unchecked((void*)Address));
    }
}
