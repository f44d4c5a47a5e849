namespace AllocGen;

/// <summary>Owns buffers that have a block to themselves and are freed as they return.</summary>
internal class Unpooled(string name, BufferLayout layout, Allocator allocator) : BufferOwner(name, layout, Atomics.ThreadSafe)
{
    /// <summary>Returns default if there is no room.</summary>
    public BufferRef TryAllocate(Allocator from, int size)
    {
        long capacity = Layout.CapacityFor(size);
        if (from.TryAllocateBlock(Layout.Lead + capacity, Layout.Alignment) is not { } block) return default;

        BufferCell buffer;
        try
        {
            buffer = new BufferCell(this, block, Layout.Lead, (int)capacity);
        }
        catch (OutOfMemoryException)
        {
            block.Release();
            return default;
        }

        return Claim.Detached(buffer).HandOut(Layout.Features, Layout.Fresh(size));
    }

    public override void Return(BufferCell buffer)
    {
        buffer.Forget();
        buffer.Block.Release();
    }

    public override BufferRef AcquireForCopy(int size, out bool overflowed)
    {
        BufferRef copy = TryAllocate(allocator, size);
        overflowed = copy.IsDefault;
        if (overflowed && allocator != Allocator.SystemMemory) copy = TryAllocate(Allocator.SystemMemory, size);
        return copy.IsDefault ? throw Errors.NoRoom(Name, Allocator.SystemMemory, size) : copy;
    }
}
