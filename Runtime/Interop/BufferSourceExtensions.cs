using System.Buffers;

namespace AllocGen;

/// <summary>Combines buffer sources, and adapts them to .NET's interfaces.</summary>
public static class BufferSourceExtensions
{
    /// <summary>Makes a source that tries <paramref name="fallback"/> whenever <paramref name="source"/> refuses.</summary>
    /// <param name="source">The source to try first.</param>
    /// <param name="fallback">The source to try second.</param>
    /// <returns>A source whose <see cref="IBufferSource.MaxBufferSize"/> is the larger of the two. It owns neither.</returns>
    public static IBufferSource WithFallback(this IBufferSource source, IBufferSource fallback)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(fallback);
        return new FallbackSource(source, fallback);
    }

    /// <summary>
    /// Presents a source as a <see cref="MemoryPool{T}"/>, for a pipe or a server. A pool or manager may raise a rental to 4096 bytes.
    /// </summary>
    /// <remarks>Renting never waits: what the source refuses is Exhausted.</remarks>
    /// <param name="source">The source.</param>
    /// <returns>A pool whose disposal leaves the source, and memory already rented, as they are.</returns>
    public static MemoryPool<byte> AsMemoryPool(this IBufferSource source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return new SourceMemoryPool(source, SourceMemoryPool.DefaultSize, isSizeChosen: false);
    }

    /// <summary>Presents a source as a <see cref="MemoryPool{T}"/> whose rentals have a preferred size.</summary>
    /// <remarks>Renting never waits: what the source refuses is Exhausted.</remarks>
    /// <param name="source">The source.</param>
    /// <param name="preferredSize">The bytes that a smaller request is raised to, where the source has them.</param>
    /// <returns>A pool whose disposal leaves the source, and memory already rented, as they are.</returns>
    public static MemoryPool<byte> AsMemoryPool(this IBufferSource source, int preferredSize)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(preferredSize);
        return new SourceMemoryPool(source, preferredSize, isSizeChosen: true);
    }
}
