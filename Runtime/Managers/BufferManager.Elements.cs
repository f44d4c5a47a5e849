using System.Runtime.CompilerServices;

namespace AllocGen;

public abstract partial class BufferManager
{
    /// <summary>Acquires a buffer of elements, whose payload is aligned for them.</summary>
    /// <typeparam name="T">The type of the elements.</typeparam>
    /// <param name="count">The elements in its window.</param>
    /// <returns>The only reference to the buffer, which the caller must release.</returns>
    /// <exception cref="BufferException">The budget or the allocator has no room (<see cref="BufferError.Exhausted"/>).</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BufferRef<T> Acquire<T>(int count) where T : unmanaged =>
        new(ElementType.AlignmentOf<T>() <= _heap.Layout.Alignment ? Acquire(BytesOf<T>(count, nameof(count))) : AcquireAligned<T>(count));

    /// <summary>The bytes in some elements. It throws if no buffer can have so many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int BytesOf<T>(int count, string parameter, int slack = 0) where T : unmanaged
    {
        // A negative count, read as unsigned, is too large as well.
        long bytes = unchecked((uint)count) * (long)Unsafe.SizeOf<T>();
        if (bytes + slack + _overhead > int.MaxValue) ThrowCount<T>(count, parameter, slack);
        return (int)bytes;
    }

    /// <summary>Counts a request that has more bytes than any buffer as refused. It throws if the count is negative.</summary>
    internal bool RefuseCount<T>(int count, string parameter) where T : unmanaged
    {
        if (count < 0) ThrowCount<T>(count, parameter, slack: 0);
        Telemetry.Refused(_heap.Name);
        return false;
    }

    private void ThrowCount<T>(int count, string parameter, int slack) where T : unmanaged =>
        throw Errors.ElementCount<T>(_heap.Name, parameter, count, 0, (int.MaxValue - _overhead - slack) / Unsafe.SizeOf<T>());

    /// <summary>
    /// Serves a type that is stricter than the policy from a larger buffer. The slack is zeroed, as prefix or padding may be.
    /// </summary>
    private BufferRef AcquireAligned<T>(int count) where T : unmanaged
    {
        int alignment = ElementType.AlignmentOf<T>(), slack = alignment - _heap.Layout.Alignment;
        int size = BytesOf<T>(count, nameof(count), slack);
        BufferRef buffer = Acquire(size + slack);
        int shift = -buffer.BytesPastAlignment(alignment) & (alignment - 1);
        try
        {
            if ((_heap.Layout.Zero & (Zeroing.Prefix | Zeroing.Padding)) != 0)
            {
                using WriteMap map = buffer.MapReadWrite();
                map.Span[..shift].Clear();
                map.Span[(shift + size)..].Clear();
            }

            buffer.Resize(shift, size);
            return buffer;
        }
        catch
        {
            buffer.Dispose();
            throw;
        }
    }
}
