using System.Buffers;

namespace AllocGen;

/// <summary>A source as a <see cref="MemoryPool{T}"/>.</summary>
/// <param name="source">Where the memory comes from.</param>
/// <param name="preferredSize">
/// What a smaller request is raised to. Kestrel asks for as little as one write needs, and fills what it gets.
/// </param>
/// <param name="isSizeChosen">Whether the user gave that size, and so has accepted what it costs any source.</param>
internal sealed class SourceMemoryPool(IBufferSource source, int preferredSize, bool isSizeChosen) : MemoryPool<byte>
{
    public const int DefaultSize = 4096;

    private const string Renter = "A MemoryPool";

    // The source if it is a manager, until this pool is disposed. Most rentals then take its fast path directly.
    private BufferManager? _manager = source as BufferManager;
    private volatile bool _disposed;

    public override int MaxBufferSize => source.MaxBufferSize;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1)
    {
        // The owner comes first, so that no buffer is lost if there is no memory for it.
        var owner = new Owner();

        // A buffer with a seat is addressable, writable and as long as was asked.
        if (_manager is { } manager && minBufferSize >= preferredSize && manager.TryAcquireSeated(minBufferSize, out BufferRef buffer))
        {
            owner.Buffer = buffer;
        }
        else
        {
            owner.Buffer = Acquire(minBufferSize);
        }

        return owner;
    }

    protected override void Dispose(bool disposing) => (_disposed, _manager) = (true, null);

    private BufferRef Acquire(int minBufferSize)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        int max = MaxBufferSize;
        ArgumentOutOfRangeException.ThrowIfLessThan(minBufferSize, -1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minBufferSize, max);

        // Writers pass on a size hint of 0 and then count on getting some room.
        int size = minBufferSize > 0 ? minBufferSize : Math.Min(Math.Min(DefaultSize, preferredSize), max);
        bool acquired = size >= preferredSize
            ? source.TryAcquire(size, out BufferRef buffer)
            : TryAcquireMore(source, ref size, out buffer);
        return acquired ? Addressable.ForWriting(buffer, source, size, Renter) : throw Addressable.Refused(source, size, Renter);
    }

    /// <summary>
    /// Asks for the preferred size, and failing that for the size needed. Each half of a pair is asked for what suits it.
    /// </summary>
    private bool TryAcquireMore(IBufferSource from, ref int size, out BufferRef buffer)
    {
        if (from is FallbackSource pair)
        {
            return TryAcquireMore(pair.First, ref size, out buffer) || TryAcquireMore(pair.Second, ref size, out buffer);
        }

        int more = Raise(from, size);
        if (more <= size || !from.TryAcquire(more, out buffer)) return from.TryAcquire(size, out buffer);
        size = more;
        return true;
    }

    private int Raise(IBufferSource from, int size) => from switch
    {
        BufferSourceLease lease => Raise(lease.Source, size),
        BufferManager manager => manager.Raise(size, preferredSize),

        // A pool gives a whole sample anyway. Any other source may have a limit, which larger requests would reach sooner.
        _ => from is SamplePool || isSizeChosen ? Math.Min(preferredSize, from.MaxBufferSize) : size,
    };

    // Never reused, so that a late second Dispose cannot take away someone else's memory.
    private sealed class Owner : IMemoryOwner<byte>
    {
        public BufferRef Buffer;

        public Memory<byte> Memory
        {
            get
            {
                BufferRef buffer = Buffer;
                ObjectDisposedException.ThrowIf(!buffer.IsAlive, this);
                return buffer.WritableMemory;
            }
        }

        public void Dispose() => Buffer.Dispose();
    }
}
