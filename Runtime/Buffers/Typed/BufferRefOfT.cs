using System.Buffers;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>A <see cref="BufferRef"/> whose lengths and offsets count elements. Copies of the struct are the same reference.</summary>
/// <remarks>Convert it to <see cref="BufferRef"/> for its header, its maps and its stream.</remarks>
/// <typeparam name="T">The type of the elements.</typeparam>
[DebuggerDisplay("{ToString(),nq}")]
[DebuggerTypeProxy(typeof(ElementsDebugView<>))]
public readonly struct BufferRef<T> : IBuffer<BufferRef<T>, T>, IMemoryOwner<T>, IEquatable<BufferRef<T>>, IReference
    where T : unmanaged
{
    private readonly BufferRef _bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal BufferRef(BufferRef bytes) => _bytes = bytes;

    /// <inheritdoc/>
    public bool IsAlive => _bytes.IsAlive;

    /// <inheritdoc/>
    public bool IsDefault => _bytes.IsDefault;

    /// <inheritdoc/>
    public bool IsWritable => _bytes.IsWritable;

    /// <inheritdoc cref="BufferRef.ReferenceCount"/>
    public int ReferenceCount => _bytes.ReferenceCount;

    /// <inheritdoc cref="BufferRef.MemoryType"/>
    public string MemoryType => _bytes.MemoryType;

    /// <summary>The whole elements that fit in the buffer before this reference's window.</summary>
    public int Offset => _bytes.Offset / Size;

    /// <inheritdoc/>
    public int Length
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _bytes.Length / Size;
    }

    /// <summary>The whole elements that fit in the buffer: before this reference's window, in it and after it.</summary>
    public int Capacity => Offset + ((_bytes.Capacity - _bytes.Offset) / Size);

    /// <inheritdoc/>
    public ReadOnlySpan<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<byte, T>(_bytes.Span);
    }

    /// <inheritdoc/>
    public Span<T> WritableSpan
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<byte, T>(_bytes.WritableSpan);
    }

    /// <inheritdoc/>
    public ReadOnlyMemory<T> Memory => Cast(_bytes, MemoryMarshal.AsMemory(_bytes.Memory));

    /// <inheritdoc/>
    public Memory<T> WritableMemory => Cast(_bytes, _bytes.WritableMemory);

    Memory<T> IMemoryOwner<T>.Memory => WritableMemory;

    private static int Size => Unsafe.SizeOf<T>();

    /// <summary>The same reference, in bytes. Ending either ends both.</summary>
    /// <param name="buffer">The reference to convert.</param>
    public static implicit operator BufferRef(BufferRef<T> buffer) => buffer._bytes;

    /// <inheritdoc cref="BufferRef.op_Equality"/>
    public static bool operator ==(BufferRef<T> left, BufferRef<T> right) => left.Equals(right);

    /// <inheritdoc cref="BufferRef.op_Inequality"/>
    public static bool operator !=(BufferRef<T> left, BufferRef<T> right) => !left.Equals(right);

    /// <inheritdoc/>
    public void SetLength(int length) => Resize(0, length);

    /// <summary>Moves and resizes this reference's window. It can gain elements only if this is the buffer's only reference.</summary>
    /// <param name="shift">By how many elements to move the start; a negative value reaches into the prefix.</param>
    /// <param name="length">The new number of elements, which must end within <see cref="Capacity"/>.</param>
    public void Resize(int shift, int length)
    {
        (long offset, int capacity) = ((long)Offset + shift, Capacity);
        if (offset < 0 || offset > capacity) throw Errors.ElementsOutside<T>(nameof(shift), shift, offset, length, "buffer", capacity);
        if (length < 0 || offset + length > capacity)
        {
            throw Errors.ElementsOutside<T>(nameof(length), length, offset, length, "buffer", capacity);
        }

        _bytes.Resize(shift * Size, length * Size);
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BufferRef<T> AddRef() => new(_bytes.AddRef());

    /// <inheritdoc/>
    public BufferRef<T> Share(int offset, int length)
    {
        CheckPart(offset, length);
        return new(_bytes.Share(offset * Size, length * Size));
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BufferRef<T> Move() => new(_bytes.Move());

    /// <inheritdoc/>
    public BufferRef<T> MakeWritable() => new(_bytes.MakeWritable());

    /// <inheritdoc/>
    public BufferRef<T> Copy() => new(_bytes.Copy());

    /// <summary>Copies part of the window, and the header, to a new buffer with the same layout. It never waits.</summary>
    /// <param name="offset">The index of the part's first element in this window.</param>
    /// <param name="length">The elements in the part.</param>
    /// <returns>The only reference to the copy.</returns>
    public BufferRef<T> Copy(int offset, int length)
    {
        CheckPart(offset, length);
        return new(_bytes.Copy(offset * Size, length * Size));
    }

    /// <inheritdoc cref="BufferRef.Concat"/>
    /// <exception cref="ArgumentException">One of the windows is not a whole number of elements.</exception>
    public BufferRef<T> Concat(BufferRef next)
    {
        if (_bytes.Length % Size != 0) throw Errors.NotWholeElements<T>(nameof(T), _bytes.Length);
        if (next.Length % Size != 0) throw Errors.NotWholeElements<T>(nameof(next), next.Length);
        return new(_bytes.Concat(next));
    }

    /// <inheritdoc cref="BufferRef.IsAdjacentTo"/>
    public bool IsAdjacentTo(BufferRef next) => _bytes.IsAdjacentTo(next);

    /// <inheritdoc/>
    public BufferRef<T> Grow(int length)
    {
        int least = Length, most = int.MaxValue / Size;
        return length >= least && length <= most
            ? new(_bytes.Grow(length * Size))
            : throw Errors.ElementCount<T>("Grow", nameof(length), length, least, most);
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release() => _bytes.Release();

    /// <inheritdoc cref="BufferRef.Dispose"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose() => _bytes.Dispose();

    /// <inheritdoc cref="BufferRef.Equals(BufferRef)"/>
    public bool Equals(BufferRef<T> other) => _bytes.Equals(other._bytes);

    /// <inheritdoc/>
    public override bool Equals([NotNullWhen(true)] object? obj) => obj is BufferRef<T> other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => _bytes.GetHashCode();

    /// <summary>Describes the reference, alive or not.</summary>
    public override string ToString() =>
        _bytes.TryGetLength(out int bytes) ? $"{typeof(T).Name}[{bytes / Size}] in the bytes of {_bytes}" : _bytes.ToString();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Memory<T> Cast(BufferRef buffer, Memory<byte> bytes)
    {
        if (typeof(T) == typeof(byte)) return Unsafe.As<Memory<byte>, Memory<T>>(ref bytes);

        // In checked mode the bytes belong to one hand-out, so what presents them cannot be shared with the next.
        int count = bytes.Length / Size;
        if (CheckedMode.IsEnabled) return new ElementMemory<T>(bytes).Slice(0, count);
        return count == 0 ? default : buffer.Locate(out int offset).GetElements<T>(offset, count);
    }

    private void CheckPart(int offset, int length)
    {
        int window = Length;
        if (offset < 0 || offset > window) throw Errors.ElementsOutside<T>(nameof(offset), offset, offset, length, "window", window);
        if (length < 0 || length > window - offset)
        {
            throw Errors.ElementsOutside<T>(nameof(length), length, offset, length, "window", window);
        }
    }
}
