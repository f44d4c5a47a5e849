namespace AllocGen;

/// <summary>What the open maps of all of a buffer's references add up to.</summary>
/// <remarks>
/// An uncounted buffer has one reference, whose gate the caller holds. Only a counted one needs this object's lock as well.
/// </remarks>
internal sealed class BufferMaps(BufferCell buffer)
{
    // The outermost map's mode, or 0. Direct access reads it without a lock.
    private volatile MapMode _mode;
    private long _open;
    private AddressedMemory? _memory;

    public MapMode Mode => _mode;

    /// <summary>What the block's hook returned for the buffer's first byte.</summary>
    public nint Address { get; private set; }

    public AddressedMemory Memory => _memory ??= new AddressedMemory(Address, buffer.Capacity);

    /// <summary>Opens the first map of an uncounted buffer that needs no hook, or with 0 closes its last.</summary>
    public void SetOnlyMap(MapMode mode) => (_mode, _open) = (mode, mode == 0 ? 0 : 1);

    /// <summary>Returns the reason if the map is refused.</summary>
    public BufferError? Open(MapMode mode, bool counted)
    {
        if (!counted) return OpenExclusively(mode, counted);
        lock (this) return OpenExclusively(mode, counted);
    }

    public void Close(bool counted)
    {
        if (!counted)
        {
            CloseExclusively(counted);
            return;
        }

        lock (this) CloseExclusively(counted);
    }

    private BufferError? OpenExclusively(MapMode mode, bool counted)
    {
        bool writes = mode != MapMode.Read;
        if (writes && !buffer.IsWritable) return BufferError.NotWritable;
        if (_open > 0)
        {
            if ((mode & ~_mode) != 0) return BufferError.MapConflict;
        }
        else
        {
            if (writes && counted && !buffer.TryLockForWriting()) return BufferError.NotWritable;
            if (buffer.Block.NeedsMapping) RunMapHook(mode, writes && counted);
            _mode = mode;
        }

        _open++;
        return null;
    }

    private void RunMapHook(MapMode mode, bool writeLocked)
    {
        try
        {
            Address = buffer.Block.BeginAccess(buffer.BlockOffset, buffer.Capacity, mode);
            _memory = null;
        }
        catch
        {
            if (writeLocked) buffer.UnlockForWriting();
            throw;
        }
    }

    private void CloseExclusively(bool counted)
    {
        if (--_open > 0) return;

        // A buffer cannot become counted under a write map, so this undoes just what opening did.
        MapMode mode = _mode;
        _mode = 0;
        if (mode != MapMode.Read && counted) buffer.UnlockForWriting();
        if (buffer.Block.NeedsMapping) buffer.Block.EndAccess(buffer.BlockOffset, buffer.Capacity, mode);
    }
}
