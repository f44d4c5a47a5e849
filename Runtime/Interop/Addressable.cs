namespace AllocGen;

/// <summary>Gives the adapters references that have a <see cref="Memory{T}"/>, whatever memory they are in.</summary>
/// <remarks>
/// A buffer that is addressable only while mapped is mapped, and wrapped in a reference whose end unmaps and releases it.
/// </remarks>
internal static class Addressable
{
    /// <summary>Acquires a writable buffer of at least <paramref name="size"/> bytes, or throws Exhausted.</summary>
    public static BufferRef Acquire(IBufferSource source, int size, string renter) =>
        source.TryAcquire(size, out BufferRef buffer) ? ForWriting(buffer, source, size, renter) : throw Refused(source, size, renter);

    /// <summary>Takes over what a source gave for a request, and releases it if it is of no use.</summary>
    public static BufferRef ForWriting(BufferRef buffer, IBufferSource source, int size, string renter) =>
        buffer.Length >= size && buffer.IsWritable && !buffer.Locate(out _).IsMapOnly
            ? buffer
            : MapForWriting(buffer, source, size, renter);

    /// <summary>Takes over a reference, and releases it if it cannot be mapped.</summary>
    public static BufferRef ForReading(BufferRef buffer)
    {
        if (!buffer.Locate(out _).IsMapOnly) return buffer;

        ReadMap map = default;
        try
        {
            map = buffer.MapRead();
            return BufferRef.WrapReadOnly(map.Memory, OnRelease(buffer, map));
        }
        catch
        {
            Release(buffer, map);
            throw;
        }
    }

    /// <summary>Throws if a source gave less than it was asked for.</summary>
    public static void CheckLength(BufferRef buffer, IBufferSource source, int size, string renter)
    {
        if (buffer.Length >= size) return;
        throw new BufferException(BufferError.Exhausted,
            $"{renter} asked {source.GetType().Name} for {size} bytes and got {buffer.Length}. " +
            "Its TryAcquire must return false for a size that it cannot serve.");
    }

    public static BufferException Refused(IBufferSource source, long size, string renter) => new(BufferError.Exhausted,
        $"{renter} needs {size} bytes and never waits, but its source ({source.GetType().Name}, for sizes up to {source.MaxBufferSize}) " +
        "refused. Release buffers sooner, enlarge the source, or give it a second one with WithFallback.");

    private static BufferRef MapForWriting(BufferRef buffer, IBufferSource source, int size, string renter)
    {
        WriteMap map = default;
        try
        {
            CheckLength(buffer, source, size, renter);
            map = buffer.MapReadWrite();
            return BufferRef.Wrap(map.Memory, OnRelease(buffer, map));
        }
        catch
        {
            Release(buffer, map);
            throw;
        }
    }

    private static Action OnRelease<TMap>(BufferRef buffer, TMap map) where TMap : IDisposable => () => Release(buffer, map);

    private static void Release<TMap>(BufferRef buffer, TMap map) where TMap : IDisposable
    {
        // The reference first: it then ends with the map, even if the block's Unmap throws.
        buffer.Dispose();
        map.Dispose();
    }
}
