namespace AllocGen;

/// <summary>The identity of one map: a reusable slot, and the stamp that it has while this map is open.</summary>
internal readonly struct MapHandle(MapSlot slot, long stamp)
{
    private readonly MapSlot? _slot = slot;

    public bool IsOpen => _slot is { } open && Volatile.Read(ref open.Stamp) == stamp;

    public MapSlot Slot => IsOpen ? _slot! : throw Errors.StaleMap();

    public void Close(bool quiet)
    {
        if (_slot?.Maps.TryClose(_slot, stamp) != true && !quiet) throw Errors.StaleMap();
    }
}

/// <summary>The window that one open map has fixed.</summary>
internal sealed class MapSlot(CellMaps maps)
{
    public readonly CellMaps Maps = maps;

    /// <summary>Odd while open, and never the same twice. Written with release inside the gate, read with acquire.</summary>
    public long Stamp;

    public Window Window;
    public MapSlot? NextSpare;

    public int Length => Window.Length;

    public bool IsOpen => (Stamp & 1) != 0;

    public nint Address => (Buffer.Block.NeedsMapping ? Buffer.Maps.Address : Buffer.Block.Address + Buffer.BlockOffset) + Window.Offset;

    public unsafe Span<byte> Span => (Buffer.Kind & CellState.Indirect) == 0 ? Buffer.Slice(Window) : new Span<byte>((byte*)Address, Length);

    public Memory<byte> Memory => Buffer.Block.IsMapOnly ? Buffer.Maps.Memory.Slice(Window.Offset, Length) : Buffer.Block.GetMemory(Buffer.BlockOffset + Window.Offset, Length);

    private BufferCell Buffer => Maps.Cell.Buffer ?? throw Errors.StaleMap();

    public MapHandle Open(Window window)
    {
        long stamp = Stamp + 1;
        Window = window;
        Volatile.Write(ref Stamp, stamp);
        return new MapHandle(this, stamp);
    }
}
