using System.Buffers;
using System.Runtime.CompilerServices;

namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>The window's bytes, for reading. Do not use the span after this reference ends.</summary>
    public ReadOnlySpan<byte> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            // The state is checked last, so that the buffer and the window are known to be of one reference.
            if (_cell is { } cell && Volatile.Read(ref cell.Buffer) is { } buffer)
            {
                var window = Window.Read(ref cell.Window);
                if (IsPlain(CellState.ReadMask)) return buffer.Slice(window);
            }

            return CheckedSpan(_cell, _stamp, MapMode.Read);
        }
    }

    /// <summary>The window's bytes, for writing. This must be the only reference.</summary>
    /// <exception cref="BufferException">The reference is not <see cref="IsWritable"/>; see <see cref="MakeWritable"/>.</exception>
    public Span<byte> WritableSpan
    {
        // Only a buffer's own cell can be uncounted.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsPlain(CellState.WriteMask) ? Unsafe.As<BufferCell>(_cell!).Slice(_cell!.Window) : CheckedSpan(_cell, _stamp, MapMode.ReadWrite);
    }

    /// <summary>The window's bytes, for reading. Do not use the memory after this reference ends.</summary>
    public ReadOnlyMemory<byte> Memory => CheckedMemory(MapMode.Read);

    /// <inheritdoc cref="WritableSpan"/>
    public Memory<byte> WritableMemory => CheckedMemory(MapMode.ReadWrite);

    Memory<byte> IMemoryOwner<byte>.Memory => WritableMemory;

    internal object? BoxedHeader => Buffer.Header?.Box();

    /// <summary>Tests whether the buffer has a header of a type.</summary>
    /// <typeparam name="T">The header's type.</typeparam>
    public bool HasHeader<T>() where T : unmanaged => Buffer.Header is BufferHeader<T>;

    /// <summary>The buffer's header, which all its references see.</summary>
    /// <typeparam name="T">The type that the policy names.</typeparam>
    public ref readonly T GetHeader<T>() where T : unmanaged => ref HeaderOf<T>(Buffer);

    /// <summary>The buffer's header, for writing. This must be the only reference.</summary>
    /// <typeparam name="T">The type that the policy names.</typeparam>
    public ref T GetWritableHeader<T>() where T : unmanaged
    {
        BufferCell buffer = Buffer;
        ref T header = ref HeaderOf<T>(buffer);
        if (!buffer.IsWritable) throw Errors.NotWritable(buffer);
        return ref header;
    }

    private static ref T HeaderOf<T>(BufferCell buffer) where T : unmanaged =>
        ref (buffer.Header as BufferHeader<T> ?? throw Errors.WrongHeader(buffer, typeof(T))).Value;

    /// <summary>One comparison that finds the reference alive, with none of the mask's flags calling for a closer look.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPlain(long mask) => _cell is { } cell && ((Volatile.Read(ref cell.State) ^ _stamp) & mask) == 0;

    // Static, and given the fields by value, so that the inlined callers can keep the reference in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Span<byte> CheckedSpan(Cell? cell, long stamp, MapMode mode)
    {
        BufferCell buffer = new BufferRef(cell!, stamp).CheckAccess(mode);
        return buffer.Block.GetSpan(buffer.BlockOffset + cell!.Window.Offset, cell.Window.Length);
    }

    private Memory<byte> CheckedMemory(MapMode mode)
    {
        BufferCell buffer = CheckAccess(mode);
        return buffer.Block.GetMemory(buffer.BlockOffset + _cell!.Window.Offset, _cell.Window.Length);
    }

    private BufferCell CheckAccess(MapMode mode)
    {
        BufferCell buffer = Buffer;
        if (buffer.Block.IsMapOnly) throw Errors.MapRequired(buffer);
        if (mode != MapMode.Read && !buffer.IsWritable) throw Errors.NotWritable(buffer);
        return buffer.Admits(mode) ? buffer : throw Errors.MapConflict(buffer, mode);
    }
}
