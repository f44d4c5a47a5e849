using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>The window's bytes, for reading. Do not use the span after this reference ends.</summary>
    public ReadOnlySpan<byte> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (Cell? cell, long stamp) = (_cell, _stamp);
            return TryResolve(cell, stamp, out Window window, CellState.ReadMask) is { } buffer
                ? buffer.Slice(window)
                : GetSpanSlowly(cell, stamp, MapMode.Read);
        }
    }

    /// <summary>The window's bytes, for writing. This must be the only reference.</summary>
    /// <exception cref="BufferException">The reference is not <see cref="IsWritable"/>; see <see cref="MakeWritable"/>.</exception>
    public Span<byte> WritableSpan
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (Cell? cell, long stamp) = (_cell, _stamp);
            return IsPlainlyWritable(cell, stamp)
                ? Unsafe.As<BufferCell>(cell).Slice(cell.Window)
                : GetSpanSlowly(cell, stamp, MapMode.ReadWrite);
        }
    }

    /// <summary>The window's bytes, for reading. Do not use the memory after this reference ends.</summary>
    public ReadOnlyMemory<byte> Memory
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (Cell? cell, long stamp) = (_cell, _stamp);
            return TryResolve(cell, stamp, out Window window, CellState.ReadMask) is { PlainArray: { } array } buffer
                ? buffer.SliceArray(array, window)
                : GetMemorySlowly(cell, stamp, MapMode.Read);
        }
    }

    /// <inheritdoc cref="WritableSpan"/>
    public Memory<byte> WritableMemory
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (Cell? cell, long stamp) = (_cell, _stamp);
            return IsPlainlyWritable(cell, stamp) && Unsafe.As<BufferCell>(cell).PlainArray is { } array
                ? Unsafe.As<BufferCell>(cell).SliceArray(array, cell.Window)
                : GetMemorySlowly(cell, stamp, MapMode.ReadWrite);
        }
    }

    /// <summary>
    /// The window as part of an array, for an API that reads (array, offset, count). The rest of the array is not yours.
    /// </summary>
    /// <remarks>Do not use the array after this reference ends.</remarks>
    /// <exception cref="NotSupportedException">The buffer's memory has no array.</exception>
    public ArraySegment<byte> Segment => GetSegment(this, MapMode.Read);

    /// <summary>The window as part of an array, for an API that writes to it. This must be the only reference.</summary>
    /// <inheritdoc cref="Segment"/>
    public ArraySegment<byte> WritableSegment => GetSegment(this, MapMode.ReadWrite);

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T GetWritableHeader<T>() where T : unmanaged
    {
        (Cell? cell, long stamp) = (_cell, _stamp);
        return ref IsPlainlyWritable(cell, stamp) && Unsafe.As<BufferCell>(cell).Header is BufferHeader<T> header
            ? ref header.Value
            : ref GetWritableHeaderSlowly<T>(cell, stamp);
    }

    private static ref T HeaderOf<T>(BufferCell buffer) where T : unmanaged =>
        ref (buffer.Header as BufferHeader<T> ?? throw Errors.WrongHeader(buffer, typeof(T))).Value;

    /// <summary>
    /// One comparison that finds the reference alive, alone and unmapped. Its cell is then a buffer: no other is uncounted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPlainlyWritable([NotNullWhen(true)] Cell? cell, long stamp) =>
        cell is not null && CellState.Matches(Volatile.Read(ref cell.State), stamp, CellState.WriteMask);

    // The slow paths are static, and given the fields by value, so that the inlined callers can keep the reference in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ref T GetWritableHeaderSlowly<T>(Cell? cell, long stamp) where T : unmanaged
    {
        BufferCell buffer = new BufferRef(cell!, stamp).Buffer;
        ref T header = ref HeaderOf<T>(buffer);
        if (!buffer.ConfirmWritable()) throw Errors.NotWritable(buffer);
        return ref header;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Span<byte> GetSpanSlowly(Cell? cell, long stamp, MapMode mode)
    {
        BufferCell buffer = CheckAccess(cell, stamp, mode, out Window window);
        return buffer.NeedsMapping ? buffer.Block.GetSpan(buffer.BlockOffset + window.Offset, window.Length) : buffer.Slice(window);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Memory<byte> GetMemorySlowly(Cell? cell, long stamp, MapMode mode) =>
        CheckAccess(cell, stamp, mode, out Window window).GetMemory(window);

    private static ArraySegment<byte> GetSegment(BufferRef self, MapMode mode)
    {
        BufferCell buffer = self.Buffer;
        if (buffer.Block.IsMapOnly) throw Errors.NoArray(buffer);
        ReadOnlyMemory<byte> memory = mode == MapMode.Read ? self.Memory : self.WritableMemory;
        return buffer.Block.Array is not null && MemoryMarshal.TryGetArray(memory, out ArraySegment<byte> segment)
            ? segment
            : throw Errors.NoArray(buffer);
    }

    private static BufferCell CheckAccess(Cell? cell, long stamp, MapMode mode, out Window window)
    {
        BufferCell buffer = TryResolve(cell, stamp, out window) ?? throw Errors.Stale(cell);
        if (buffer.Block.IsMapOnly) throw Errors.MapRequired(buffer);
        if (mode != MapMode.Read && !buffer.ConfirmWritable()) throw Errors.NotWritable(buffer);
        return cell!.Admits(mode) ? buffer : throw Errors.MapConflict(buffer, mode);
    }
}
