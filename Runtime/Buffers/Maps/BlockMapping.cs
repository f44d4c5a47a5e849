namespace AllocGen;

/// <summary>Runs a block's hooks once around all the open maps of one buffer, whichever references they belong to.</summary>
/// <remarks>
/// The hooks run under this object's lock. It is the buffer's alone, and only a map that needs the same address waits for it.
/// </remarks>
internal sealed class BlockMapping(BufferCell buffer)
{
    private MapMode _mode;
    private int _references;
    private AddressedMemory? _memory;

    /// <summary>What the block's hook returned for the buffer's first byte.</summary>
    public nint Address { get; private set; }

    public AddressedMemory Memory => _memory ??= new AddressedMemory(Address, buffer.Capacity);

    /// <summary>Called for a reference's first map. Only maps for reading can belong to several references.</summary>
    public void Open(MapMode mode)
    {
        using (Uninterruptible.Lock(this))
        {
            if (_references == 0)
            {
                Address = buffer.Block.BeginAccess(buffer.BlockOffset, buffer.Capacity, mode);
                (_mode, _memory) = (mode, null);
            }

            _references++;
        }
    }

    /// <summary>Called for a reference's last map.</summary>
    public void Close()
    {
        using (Uninterruptible.Lock(this))
        {
            if (--_references == 0) buffer.Block.EndAccess(buffer.BlockOffset, buffer.Capacity, _mode);
        }
    }
}
