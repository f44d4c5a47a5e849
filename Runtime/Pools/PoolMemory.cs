namespace AllocGen;

/// <summary>Lays a pool's samples out, evenly spaced, in as few blocks as can hold them.</summary>
internal sealed class PoolMemory(int count, int capacity, BufferLayout layout)
{
    private readonly List<MemoryBlock> _blocks = [];

    /// <summary>Allocates every block and sample, or throws and holds nothing.</summary>
    public BufferCell?[] Allocate(BufferOwner owner, Allocator allocator, bool trackLeaks)
    {
        long stride = ((long)capacity + layout.Alignment - 1) & -layout.Alignment;
        long first = (long)layout.Lead + capacity;
        int perBlock = (int)Math.Max((Array.MaxLength - layout.Alignment - first) / stride + 1, 1);
        long total = count * stride;
        if (allocator.CanNeverSupply(total)) throw Errors.NoRoom(owner.Name, allocator, total);

        try
        {
            var samples = new BufferCell?[count];
            for (int index = 0; index < count; index++)
            {
                int place = index % perBlock;
                if (place == 0)
                {
                    long size = first + (Math.Min(perBlock, count - index) - 1) * stride;
                    _blocks.Add(allocator.TryAllocateBlock(size, layout.Alignment) ?? throw Errors.NoRoom(owner.Name, allocator, total));
                }

                samples[index] = new BufferCell(owner, _blocks[^1], (int)(layout.Lead + place * stride), capacity) { Index = index, Leak = trackLeaks ? new() : null };
            }

            return samples;
        }
        catch (Exception error)
        {
            Free();
            if (error is OutOfMemoryException) throw Errors.NoRoom(owner.Name, Allocator.SystemMemory, total);
            throw;
        }
    }

    public void Free() => Cleanup.Each(_blocks, static block => block.Release());
}
