using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>Part of an array on the pinned GC heap.</summary>
internal class SystemBlock : MemoryBlock
{
    public const string TypeName = "SystemMemory";

    public SystemBlock(byte[] array, int offset, int length) : base(Marshal.UnsafeAddrOfPinnedArrayElement(array, offset), length)
    {
        Array = array;
        ArrayOffset = offset;
        MemoryType = TypeName;
    }

    /// <summary>Allocates an array that has <paramref name="size"/> bytes from <paramref name="start"/> on.</summary>
    /// <param name="size">The bytes needed.</param>
    /// <param name="alignment">A power of two.</param>
    /// <param name="lead">How far past a multiple of the alignment the bytes must start.</param>
    /// <param name="start">The index of the first of them.</param>
    public static byte[] AllocateArray(int size, int alignment, int lead, out int start)
    {
        byte[] array = GC.AllocateUninitializedArray<byte>(size + alignment - 1, pinned: true);
        start = (int)(unchecked(lead - Marshal.UnsafeAddrOfPinnedArrayElement(array, 0)) & (alignment - 1));
        return array;
    }

    // Not marked as pinned already: Pin would then take no handle, and the array could be collected while native code has its address.
    internal override Memory<byte> GetMemory(int offset, int length) => new(Array, ArrayOffset + offset, length);

    // Ended references still lead here, and must not keep the array from the GC.
    protected override void Free() => Array = [];
}
