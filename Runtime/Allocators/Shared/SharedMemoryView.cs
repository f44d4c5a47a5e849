namespace AllocGen;

/// <summary>Reads, in place, the segment of a <see cref="SharedMemoryAllocator"/> in this or another process. It is thread-safe.</summary>
public sealed class SharedMemoryView : IDisposable
{
    private readonly SharedSegment _segment;

    private SharedMemoryView(string name) => _segment = SharedSegment.Open(name);

    /// <summary>Opens a segment read-only. It stays readable after its producer has gone.</summary>
    /// <param name="name">The name that the allocator was given.</param>
    /// <exception cref="IOException">This user account has no segment of that name.</exception>
    public static SharedMemoryView Open(string name) => new(name);

    /// <summary>Gives a read-only reference to a part of the segment, without copying.</summary>
    /// <param name="range">What <see cref="SharedMemoryAllocator.TryLocate"/> gave the producer.</param>
    /// <returns>A reference that keeps the segment mapped. It does not stop the producer from reusing those bytes.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The range is not within the segment.</exception>
    public BufferRef Acquire(SharedRange range)
    {
        ObjectDisposedException.ThrowIf(_segment.IsClosed, this);
        if (range.Offset < 0 || range.Length < 0 || range.Offset > _segment.Length - range.Length)
        {
            throw new ArgumentOutOfRangeException(nameof(range), range,
                $"The range is not within the shared segment's {_segment.Length} bytes. Use one that TryLocate gave for this segment.");
        }

        var part = new Part(_segment, range);
        ObjectDisposedException.ThrowIf(!_segment.TryAddBlock(), this);
        try
        {
            return BufferRef.Adopt(part, SharedMemoryAllocator.SharedMemoryType, readOnly: true);
        }
        catch
        {
            part.Release();
            throw;
        }
    }

    /// <summary>Refuses further requests. The segment is unmapped when the last reference to it ends.</summary>
    public void Dispose() => _segment.Close();

    private sealed class Part(SharedSegment segment, SharedRange range) : MemoryBlock(segment.Address + (nint)range.Offset, range.Length)
    {
        private bool _isFreed;

        protected override void Free()
        {
            if (!_isFreed) segment.RemoveBlock();
            _isFreed = true;
        }
    }
}
