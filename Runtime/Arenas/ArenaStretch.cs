using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

internal enum StretchKind
{
    /// <summary>The rest of a block that an earlier stretch holds.</summary>
    Resumed,

    /// <summary>A block that is kept for reuse when dropped.</summary>
    Ordinary,

    /// <summary>A block for one large request, freed when dropped.</summary>
    Oversized,
}

/// <summary>A run of consecutive allocations in one block. The default has no block and no room.</summary>
internal readonly struct ArenaStretch(MemoryBlock block, int length, StretchKind kind, long origin, ArenaPosition before)
{
    public MemoryBlock? Block { get; } = block;

    public StretchKind Kind { get; } = kind;

    /// <summary>What an offset in the block is added to, to give the arena's bytes in use up to there.</summary>
    public long Origin { get; } = origin;

    /// <summary>Where the last stretch before this one that is not oversized was left.</summary>
    public ArenaPosition Before { get; } = before;

    public byte[]? Array { get; } = block.Array;

    /// <summary>The block's index in <see cref="Array"/>, or without one its address.</summary>
    public long Start { get; } = block.Array is null ? block.Address : block.ArrayOffset;

    /// <summary>The size that the block was asked for in. The arena neither uses nor counts what an allocator adds to that.</summary>
    public int Length { get; } = length;

    // System memory is reached through its array, never its address, so that the GC sees the result and keeps the array alive for it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe ref byte At(byte[]? array, long at)
    {
        if (array is not null)
            return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), (nint)at);

        return ref *(byte*)at;
    }
}
