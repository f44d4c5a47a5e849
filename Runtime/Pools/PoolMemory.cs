namespace AllocGen;

/// <summary>Lays a pool's samples out, evenly spaced, in as few blocks as can hold them.</summary>
internal sealed class PoolMemory(int count, int capacity, BufferLayout layout)
{
    private const int PageSize = 4096;
    private const int CacheLineSize = 64;

    private MemoryBlock?[] _blocks = [];

    /// <summary>Allocates every block and sample, or throws and holds nothing.</summary>
    public BufferCell?[] Allocate(BufferOwner owner, Allocator allocator, bool trackLeaks)
    {
        long stride = StrideIn(allocator);
        long first = (long)layout.Lead + capacity;
        int perBlock = (int)Math.Max((Array.MaxLength - layout.Alignment - first) / stride + 1, 1);
        long total = count * stride;
        if (allocator.CanNeverSupply(total)) throw Errors.NoRoom(owner.Name, allocator, total);

        try
        {
            _blocks = new MemoryBlock?[(count - 1) / perBlock + 1];
            var samples = new BufferCell?[count];
            for (int index = 0; index < count; index++)
            {
                ref MemoryBlock? block = ref _blocks[index / perBlock];
                int place = index % perBlock;
                if (place == 0)
                {
                    long size = first + (Math.Min(perBlock, count - index) - 1) * stride;
                    block = allocator.TryAllocateBlock(size, layout.Alignment) ?? throw Errors.NoRoom(owner.Name, allocator, total);
                }

                int offset = (int)(layout.Lead + place * stride);
                samples[index] = new BufferCell(owner, block!, offset, capacity) { Index = index, Leak = trackLeaks ? new() : null };
            }

            return samples;
        }
        catch
        {
            Free();
            throw;
        }
    }

    public void Free()
    {
        FirstFailure failure = default;
        foreach (MemoryBlock? block in _blocks)
        {
            try
            {
                block?.Release();
            }
            catch (Exception error)
            {
                failure.Keep(error);
            }
        }

        Array.Clear(_blocks);
        failure.ThrowIfAny();
    }

    /// <summary>
    /// Samples that lie a multiple of a page apart all start in one set of the processor's cache, which holds only a few of them.
    /// So such samples are staggered by one alignment, where that is small. Other allocators may have been sized to the byte.
    /// </summary>
    private long StrideIn(Allocator allocator)
    {
        long stride = ((long)capacity + layout.Alignment - 1) & -layout.Alignment;
        bool collides = stride % PageSize == 0 && layout.Alignment <= CacheLineSize && allocator == Allocator.SystemMemory;
        return collides ? stride + Math.Max(layout.Alignment, Alignments.Default) : stride;
    }
}
