using System.Runtime.InteropServices;

namespace AllocGen;

public readonly partial struct BufferRef
{
    private const string Wrapped = "WrappedMemory";

    private static readonly Unpooled s_foreign = new("foreign memory", BufferLayout.Default, Allocator.SystemMemory);

    /// <summary>Adopts memory without copying it.</summary>
    /// <param name="memory">The bytes.</param>
    /// <param name="onRelease">Called once, after the last reference ends.</param>
    /// <returns>The only reference to them.</returns>
    public static BufferRef Wrap(Memory<byte> memory, Action? onRelease = null) =>
        Adopt(new WrappedMemory(memory, onRelease), Wrapped, readOnly: false);

    /// <summary>Adopts memory at a fixed address without copying it.</summary>
    /// <param name="address">The first byte.</param>
    /// <param name="length">The number of bytes.</param>
    /// <param name="onRelease">Called once, after the last reference ends.</param>
    /// <returns>The only reference to them.</returns>
    public static BufferRef Wrap(nint address, int length, Action? onRelease = null) =>
        Adopt(new WrappedAddress(address, length, onRelease), Wrapped, readOnly: false);

    /// <summary>Adopts memory that must not be written. <see cref="MakeWritable"/> copies it.</summary>
    /// <param name="memory">The bytes.</param>
    /// <param name="onRelease">Called once, after the last reference ends.</param>
    /// <returns>The only reference to them.</returns>
    public static BufferRef WrapReadOnly(ReadOnlyMemory<byte> memory, Action? onRelease = null) =>
        Adopt(new WrappedMemory(MemoryMarshal.AsMemory(memory), onRelease), Wrapped, readOnly: true);

    /// <summary>Makes the only reference to a whole block, which is released after the last one.</summary>
    internal static BufferRef Adopt(MemoryBlock block, string memoryType, bool readOnly)
    {
        block.MemoryType = memoryType;
        var buffer = new BufferCell(s_foreign, block, 0, block.Length, readOnly);
        return Claim.Detached(buffer).HandOut(Features.None, new Window(0, block.Length));
    }
}
