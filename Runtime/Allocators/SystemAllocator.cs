using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>Allocates on the pinned GC heap.</summary>
internal sealed class SystemAllocator() : Allocator(nameof(SystemMemory))
{
    protected override MemoryBlock? AllocateBlock(int size, int alignment)
    {
        long padded = (long)size + alignment - 1;
        if (padded > Array.MaxLength) return null;

        byte[] array = GC.AllocateUninitializedArray<byte>((int)padded, pinned: true);
        nint start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        int skip = (int)(-start & (alignment - 1));
        return new Block(array, skip, start + skip, size);
    }

    private sealed class Block : MemoryBlock
    {
        public Block(byte[] array, int offset, nint address, int length) : base(address, length)
        {
            Array = array;
            ArrayOffset = offset;
        }

        internal override Memory<byte> GetMemory(int offset, int length) => MemoryMarshal.CreateFromPinnedArray(Array, ArrayOffset + offset, length);

        // Ended references still lead here, and must not keep the array from the GC.
        protected override void Free() => Array = [];
    }
}
