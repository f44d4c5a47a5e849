using System.Numerics;
using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// Capacities in steps of 64 bytes up to 512, and from there four to each doubling, so that rounding wastes under a fifth.
/// </summary>
internal static class SizeClasses
{
    /// <summary>Leaves out the last class, whose capacity would be 2 GiB.</summary>
    public const int Count = 95;

    /// <summary>The least class that holds some bytes, or <see cref="Count"/> or more if none does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOf(long bytes) => IndexOfLast((ulong)Math.Max(bytes - 1, 0));

    /// <summary>The same, given the offset of the last byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOfLast(ulong last)
    {
        int log = BitOperations.Log2(last | 256);
        return (log - 8) * 4 + (int)(last >> (log - 2));
    }

    public static int CapacityOf(int index) => index < 4 ? (index + 1) * 64 : (index % 4 + 5) << (index / 4 + 5);
}
