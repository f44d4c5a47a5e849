namespace AllocGen;

/// <summary>One counted reference to a buffer of elements, for code that serves any pool or manager without boxing.</summary>
/// <remarks><see cref="BufferRef"/>, <see cref="BufferRef{T}"/> and every generated sample implement it. Lengths count elements.</remarks>
/// <typeparam name="TSelf">The type of the reference.</typeparam>
/// <typeparam name="T">The type of the elements.</typeparam>
public interface IBuffer<TSelf, T> : IDisposable
    where TSelf : struct, IBuffer<TSelf, T>
    where T : unmanaged
{
    /// <summary>Whether this reference has been acquired and has not ended.</summary>
    bool IsAlive { get; }

    /// <summary>Whether this reference was never acquired, as opposed to having ended.</summary>
    bool IsDefault { get; }

    /// <summary>Whether this is the only reference to its buffer, and the memory is not read-only.</summary>
    bool IsWritable { get; }

    /// <summary>The elements in this reference's window.</summary>
    int Length { get; }

    /// <summary>The window's elements, for reading. Do not use the span after this reference ends.</summary>
    ReadOnlySpan<T> Span { get; }

    /// <summary>The window's elements, for writing. This must be the only reference.</summary>
    Span<T> WritableSpan { get; }

    /// <summary>The window's elements, for reading. Do not use the memory after this reference ends.</summary>
    ReadOnlyMemory<T> Memory { get; }

    /// <summary>The window's elements, for writing. This must be the only reference.</summary>
    Memory<T> WritableMemory { get; }

    /// <summary>Sets the length of this reference's window. It can grow only if this is the buffer's only reference.</summary>
    /// <param name="length">The new number of elements.</param>
    void SetLength(int length);

    /// <summary>Makes a new reference to the same window. Neither is writable until the other ends.</summary>
    /// <returns>A reference that must be released in its turn.</returns>
    TSelf AddRef();

    /// <summary>Makes a new reference to part of this window, without copying.</summary>
    /// <param name="offset">The index of the part's first element in this window.</param>
    /// <param name="length">The elements in the part.</param>
    /// <returns>A reference that must be released in its turn.</returns>
    TSelf Share(int offset, int length);

    /// <summary>Ends this reference and returns its successor, so that a <see langword="using"/> on this one does nothing more.</summary>
    /// <returns>A reference to the same window, which must be released in its turn.</returns>
    TSelf Move();

    /// <summary>Ends this reference and returns a writable one: to the same buffer if it is writable, or else to a copy.</summary>
    /// <returns>The reference to use from now on. If the call throws, this one is still alive.</returns>
    TSelf MakeWritable();

    /// <summary>Copies the window and the header to a new buffer with the same layout. It never waits.</summary>
    /// <returns>The only reference to the copy.</returns>
    TSelf Copy();

    /// <summary>Ends this reference and returns a writable one of a greater length, with the same contents and header.</summary>
    /// <param name="length">The new number of elements, which is no less than <see cref="Length"/>.</param>
    /// <returns>The reference to use from now on. If the call throws, this one is still alive.</returns>
    TSelf Grow(int length);

    /// <summary>Ends this reference. The buffer returns to its source when its last reference ends.</summary>
    /// <exception cref="BufferException">The reference has already ended, or has a map open.</exception>
    void Release();
}
