using System.Buffers;

namespace AllocGen;

/// <summary>Presents memory at a fixed address as <see cref="Memory{T}"/>. It owns nothing.</summary>
internal sealed unsafe class AddressedMemory(nint address, int capacity) : MemoryManager<byte>
{
    public Memory<byte> Slice(int offset, int length) => CreateMemory(offset, length);

    public override Span<byte> GetSpan() => new((byte*)address, capacity);

    public override MemoryHandle Pin(int elementIndex = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(elementIndex);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(elementIndex, capacity);
        return new MemoryHandle((byte*)address + elementIndex);
    }

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
