namespace AllocGen;

// The messages of blocks.
internal static partial class Errors
{
    public static BufferException NoMapHook(MemoryBlock block) => new(BufferError.MapRequired,
        $"{block.GetType().Name} was constructed without an address and cannot be mapped. " +
        "Override MemoryBlock.Map, or pass the address to the base constructor.");
}
