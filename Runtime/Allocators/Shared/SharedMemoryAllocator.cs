namespace AllocGen;

/// <summary>
/// Hands out parts of one named segment of memory, which other processes of the same user account read in place through
/// <see cref="SharedMemoryView"/>. It is thread-safe.
/// </summary>
public sealed class SharedMemoryAllocator : Allocator, IDisposable
{
    internal const string SharedMemoryType = "SharedMemory";

    // Parts are cut in multiples of this, so that odd sizes leave no slivers between them.
    private const int Granule = Alignments.Default;

    private readonly SharedSegment _segment;
    private readonly FreeRanges _free;
    private readonly long _capacity;

    /// <summary>Creates a segment, and reserves all of its memory.</summary>
    /// <param name="name">A plain name, not a path, that readers open it by.</param>
    /// <param name="capacity">Its size in bytes.</param>
    /// <exception cref="IOException">The name is in use, or the system has not that much shared memory.</exception>
    public SharedMemoryAllocator(string name, long capacity)
        : base(SharedMemoryType)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(capacity);
        _capacity = capacity;
        _segment = SharedSegment.Create(name, capacity);
        try
        {
            _free = new FreeRanges(_segment.Address, capacity);
        }
        catch
        {
            _segment.Close();
            throw;
        }
    }

    internal override int MaxBufferSize => (int)Math.Min(_capacity, int.MaxValue);

    /// <summary>Finds where a reference's window lies in the segment. Keep the reference until the reader says that it is done.</summary>
    /// <param name="buffer">A live reference.</param>
    /// <param name="range">What to pass to <see cref="SharedMemoryView.Acquire"/>.</param>
    /// <returns>False if the buffer is not in this segment, so that its bytes have to be sent instead.</returns>
    public bool TryLocate(BufferRef buffer, out SharedRange range)
    {
        if (buffer.Locate(out int offset) is Part part && part.Owner == this)
        {
            range = new SharedRange((long)(part.Address - _segment.Address) + offset, buffer.Length);
            return true;
        }

        range = default;
        return false;
    }

    /// <summary>Refuses further requests. The segment, and its name, go when its last block is freed.</summary>
    public void Dispose() => _segment.Close();

    /// <inheritdoc/>
    protected override MemoryBlock? AllocateBlock(int size, int alignment)
    {
        if (!_segment.TryAddBlock()) return null;

        FreeRanges.Range? taken = null;
        Part? part = null;
        try
        {
            taken = _free.TryTake(size, Math.Max(alignment, Granule), Granule);
            if (taken is not null) part = new Part(this, taken, size);
            return part;
        }
        finally
        {
            if (part is null) Give(taken);
        }
    }

    private protected override void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(_segment.IsClosed, this);

    private void Give(FreeRanges.Range? taken)
    {
        if (taken is not null) _free.Give(taken);
        _segment.RemoveBlock();
    }

    private sealed class Part(SharedMemoryAllocator owner, FreeRanges.Range taken, int size) : MemoryBlock((nint)taken.Start, size)
    {
        public SharedMemoryAllocator Owner => owner;

        protected override void Free() => owner.Give(taken);
    }
}
