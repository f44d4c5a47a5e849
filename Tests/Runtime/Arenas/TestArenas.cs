using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AllocGen.CompilerServices;

namespace AllocGen.Tests.Arenas;

[Arena(BlockSize = 256)]
internal sealed partial class SmallArena;

[Arena(BlockSize = 256, MaxBytes = 1024)]
internal sealed partial class BudgetArena;

[Arena(Allocator = "NativeMemory")]
internal sealed partial class NativeArena;

[Arena(Allocator = "NoSuchAllocator")]
internal sealed partial class MisnamedArena;

/// <summary>An arena whose policy is chosen at run time, to cross many policies.</summary>
internal sealed class PolicyArena(ArenaAttribute policy, Allocator? allocator = null) : Arena(allocator), IDeclared<ArenaAttribute>
{
    public ArenaAttribute Policy => policy;
}

internal static class ArenaAssert
{
    public static BufferException Fails(BufferError expected, Action action)
    {
        var error = Assert.Throws<BufferException>(action);
        Assert.Equal(expected, error.Error);
        return error;
    }

    public static unsafe nint AddressOf<T>(Span<T> span) => (nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(span));

    public static (long Allocated, long InUse, long Reserved) Counts(Arena arena) =>
        (arena.BytesAllocated, arena.BytesInUse, arena.BytesReserved);
}
