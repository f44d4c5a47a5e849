using System.Buffers;
using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>Someone else's memory at a fixed address.</summary>
internal sealed class WrappedAddress(nint address, int length, Action? onRelease) : MemoryBlock(address, length)
{
    protected override void Free() => onRelease?.Invoke();
}

/// <summary>
/// Someone else's <see cref="Memory{T}"/>. It can be read at any time, and is pinned only while a map needs its address.
/// </summary>
internal sealed class WrappedMemory : MemoryBlock
{
    private Memory<byte> _memory;
    private Action? _onRelease;
    private MemoryHandle _pin;

    public WrappedMemory(Memory<byte> memory, Action? onRelease) : base(memory.Length)
    {
        _memory = memory;
        _onRelease = onRelease;
        IsMapOnly = false;
        if (MemoryMarshal.TryGetArray<byte>(memory, out ArraySegment<byte> segment))
        {
            Array = segment.Array;
            ArrayOffset = segment.Offset;
        }
    }

    internal override Span<byte> GetSpan(int offset, int length) => _memory.Span.Slice(offset, length);

    internal override Memory<byte> GetMemory(int offset, int length) => _memory.Slice(offset, length);

    protected override unsafe nint Map(int offset, int length, MapMode mode)
    {
        _pin = _memory.Pin();
        return (nint)_pin.Pointer + offset;
    }

    protected override void Unmap(int offset, int length, MapMode mode) => _pin.Dispose();

    protected override void Free()
    {
        Action? onRelease = _onRelease;
        (_memory, Array, _onRelease) = (default, null, null);
        onRelease?.Invoke();
    }
}
