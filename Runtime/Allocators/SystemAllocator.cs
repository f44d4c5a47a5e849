namespace AllocGen;

/// <summary>Allocates on the pinned GC heap.</summary>
internal sealed class SystemAllocator() : Allocator(SystemBlock.TypeName)
{
    internal override bool CanAddress(long size, int alignment) => size + alignment - 1 <= Array.MaxLength;

    protected override MemoryBlock? AllocateBlock(int size, int alignment) =>
        new SystemBlock(SystemBlock.AllocateArray(size, alignment, lead: 0, out int start), start, size);

    private protected override long MostBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}
