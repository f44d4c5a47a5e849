namespace AllocGen.Tests.Support;

/// <summary>Hands out addresses with no memory behind them, for tests of sizes that no machine need have room for.</summary>
internal sealed class AddressSpace() : Allocator("Addresses")
{
    public int MostBlocks { get; init; } = int.MaxValue;

    public int Blocks { get; private set; }

    public int Frees { get; private set; }

    protected override MemoryBlock? AllocateBlock(int size, int alignment) =>
        Blocks < MostBlocks ? new Block(this, (nint)(++Blocks) << 32, size) : null;

    private sealed class Block(AddressSpace owner, nint address, int size) : MemoryBlock(address, size)
    {
        protected override void Free() => owner.Frees++;
    }
}
