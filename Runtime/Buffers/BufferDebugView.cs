namespace AllocGen;

/// <summary>What a debugger shows of a reference. Nothing here throws or maps, whatever state the reference is in.</summary>
internal sealed class BufferDebugView(BufferRef buffer)
{
    private const int MostBytesShown = 4096;

    public bool IsAlive => buffer.IsAlive;

    public bool IsWritable => buffer.IsWritable;

    public int? ReferenceCount => IsAlive ? buffer.ReferenceCount : null;

    public string? MemoryType => IsAlive ? buffer.MemoryType : null;

    public int? Offset => IsAlive ? buffer.Offset : null;

    public int? Length => IsAlive ? buffer.Length : null;

    public int? Capacity => IsAlive ? buffer.Capacity : null;

    public object? Header => IsAlive ? buffer.BoxedHeader : null;

    public byte[]? Bytes => IsAlive && buffer.Locate(out int offset) is { IsMapOnly: false } block
        ? block.GetSpan(offset, Math.Min(buffer.Length, MostBytesShown)).ToArray()
        : null;
}
