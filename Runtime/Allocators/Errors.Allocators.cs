namespace AllocGen;

// The messages of allocators.
internal static partial class Errors
{
    public static BufferException NoRoom(string owner, Allocator allocator, long bytes) => new(BufferError.Exhausted,
        $"{owner} cannot allocate {bytes} bytes: {allocator.MemoryType} has no room for them. " +
        "Ask for less, release buffers, or use another allocator.");

    public static BufferException BadBlock(Allocator allocator, MemoryBlock block, long size, int alignment) => new(BufferError.Exhausted,
        $"{allocator.GetType().Name}.AllocateBlock was asked for {size} bytes aligned to {alignment}, " +
        $"and returned {block.Length} bytes at 0x{block.Address:X}. Return a block that is long enough and aligned, or null.");

    public static BufferException UnknownAllocator(string owner, string? name, IEnumerable<string> known) => new(
        BufferError.UnknownAllocator,
        $"{owner} names the allocator \"{name}\", which is not registered. Call Allocator.Register before creating it, or name one of: " +
        $"{string.Join(", ", known.Order(StringComparer.Ordinal))}.");
}
