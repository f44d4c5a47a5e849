namespace AllocGen;

/// <summary>An open map of a buffer, for writing. Copies of the struct are the same map, and throw once it is unmapped.</summary>
public readonly struct WriteMap : IDisposable
{
    private readonly MapHandle _handle;

    internal WriteMap(MapHandle handle) => _handle = handle;

    /// <summary>The window as it was when mapped. Do not use the span after unmapping.</summary>
    public Span<byte> Span => _handle.Slot.Span;

    /// <summary>The window as it was when mapped. Do not use the memory after unmapping.</summary>
    public Memory<byte> Memory => _handle.Slot.Memory;

    /// <summary>The address of the first byte, which is valid until the map is unmapped.</summary>
    public nint Address => _handle.Slot.Address;

    /// <summary>The number of bytes mapped.</summary>
    public int Length => _handle.Slot.Length;

    internal bool IsOpen => _handle.IsOpen;

    /// <summary>Closes the map.</summary>
    /// <exception cref="BufferException">It is closed already.</exception>
    public void Unmap() => _handle.Close(quiet: false);

    /// <summary>Closes the map unless it is closed.</summary>
    public void Dispose() => _handle.Close(quiet: true);
}
