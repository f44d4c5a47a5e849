using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The window that one open map has fixed.</summary>
internal class MapSlot(Cell cell)
{
    public readonly Cell Cell = cell;

    /// <summary>Odd while open, and never the same twice. Written with release inside the gate, read with acquire.</summary>
    public long Stamp = CellState.Seed();

    public MapSlot? NextSpare;

    private Window _window;

    public int Length => _window.Length;

    public bool IsOpen => (Stamp & 1) != 0;

    public nint Address => (Buffer.NeedsMapping ? Buffer.Mapping.Address : Buffer.Block.Address + Buffer.BlockOffset) + _window.Offset;

    public Span<byte> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Cell.Buffer is { NeedsMapping: false } buffer ? buffer.Slice(_window) : GetMappedSpan();
    }

    public Memory<byte> Memory
    {
        get
        {
            BufferCell buffer = Buffer;
            if (!buffer.Block.IsMapOnly) return buffer.GetMemory(_window);
            Memory<byte> memory = buffer.Mapping.Memory.Slice(_window.Offset, Length);
            return buffer.Leak?.Lifetime?.Guard(memory) ?? memory;
        }
    }

    private BufferCell Buffer => Cell.Buffer ?? throw Errors.StaleMap(Cell);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MapHandle OpenSlot()
    {
        long stamp = unchecked(Stamp + 1);
        _window = Cell.Window;
        Volatile.Write(ref Stamp, stamp);
        return new MapHandle(this, stamp);
    }

    private unsafe Span<byte> GetMappedSpan() =>
        (Buffer.Kind & CellState.Indirect) == 0 ? Buffer.Slice(_window) : new Span<byte>((byte*)Address, Length);
}
