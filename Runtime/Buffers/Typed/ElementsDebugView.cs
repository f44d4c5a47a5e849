using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>What a debugger shows of a typed reference. Nothing here throws or maps, whatever state the reference is in.</summary>
internal sealed class ElementsDebugView<T>(BufferRef<T> buffer) where T : unmanaged
{
    private readonly BufferDebugView _bytes = new(buffer);

    public bool IsAlive => _bytes.IsAlive;

    public bool IsWritable => _bytes.IsWritable;

    public int? ReferenceCount => _bytes.ReferenceCount;

    public string? MemoryType => _bytes.MemoryType;

    public int? Offset => IsAlive ? buffer.Offset : null;

    public int? Length => IsAlive ? buffer.Length : null;

    public int? Capacity => IsAlive ? buffer.Capacity : null;

    public object? Header => _bytes.Header;

    public T[]? Elements => _bytes.Bytes is { } bytes ? MemoryMarshal.Cast<byte, T>(bytes).ToArray() : null;
}
