using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>Presents bytes as a memory of other elements. It owns nothing, and is as checked as the bytes are.</summary>
internal sealed class ElementMemory<T>(Memory<byte> bytes) : MemoryManager<T> where T : unmanaged
{
    private static int Size => Unsafe.SizeOf<T>();

    public Memory<T> Slice(int start, int length) => CreateMemory(start, length);

    public override Span<T> GetSpan() => MemoryMarshal.Cast<byte, T>(bytes.Span);

    public override MemoryHandle Pin(int elementIndex = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(elementIndex);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(elementIndex, bytes.Length / Size);
        return bytes[(elementIndex * Size)..].Pin();
    }

    // The handle is that of the bytes, and unpins those.
    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
