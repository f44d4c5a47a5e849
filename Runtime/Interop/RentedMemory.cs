namespace AllocGen;

/// <summary>A buffer lent to code that knows only <see cref="Memory{T}"/>. Memory that is addressable only while mapped stays mapped meanwhile.</summary>
internal readonly struct RentedMemory(BufferRef buffer, WriteMap map, Memory<byte> memory) : IDisposable
{
    public Memory<byte> Memory => memory;

    public bool IsAlive => buffer.IsAlive;

    public static RentedMemory From(IBufferSource source, int size, string renter)
    {
        if (!source.TryAcquire(size, out var buffer))
        {
            throw new BufferException(BufferError.Exhausted,
                $"{renter} needs {size} bytes and never waits, but its source ({source.GetType().Name}, for sizes up to {source.MaxBufferSize}) refused. " +
                "Release buffers sooner, enlarge the source, or give it a second one with WithFallback.");
        }

        try
        {
            if (buffer.Length < size)
            {
                throw new BufferException(BufferError.Exhausted,
                    $"{renter} asked {source.GetType().Name} for {size} bytes and got {buffer.Length}. Its TryAcquire must return false for a size that it cannot serve.");
            }

            if (!buffer.Locate(out _).IsMapOnly)
                return new RentedMemory(buffer, default, buffer.WritableMemory);

            var map = buffer.MapReadWrite();
            return new RentedMemory(buffer, map, map.Memory);
        }
        catch
        {
            buffer.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        // The reference first: it then ends with the map, even if the block's Unmap throws.
        buffer.Dispose();
        map.Dispose();
    }
}
