using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// The layout of <see cref="Cell.State"/>, the one word that says who may use a cell: a 50-bit stamp that advances with each hand-out,
/// a 3-bit count of moves, and 11 flags. A <see cref="BufferRef"/> holds the stamp and moves that it was issued with, as its identity.
/// </summary>
internal static class CellState
{
    /// <summary>The buffer has no seat in a ring, so it must be given to its owner on release.</summary>
    public const long Detached = 1 << 0;

    /// <summary>A ring's thread took the buffer by a swap, which thieves had to see. The reference carries this flag too.</summary>
    public const long Claimed = 1 << 1;

    /// <summary>The reference has ended, though the cell is not free yet.</summary>
    public const long Ended = 1 << 2;

    /// <summary>The buffer has had an <see cref="ExtraCell"/> in this hand-out. Always set in a cell that is not a buffer.</summary>
    public const long Counted = 1 << 3;

    /// <summary>The reference has a map open, or is opening or closing one. It keeps its hold on the buffer meanwhile.</summary>
    public const long Mapped = 1 << 4;

    /// <summary>The memory has neither an array nor a fixed address.</summary>
    public const long Indirect = 1 << 5;

    public const long ReadOnly = 1 << 6;

    /// <summary>Set in a reference and never in a cell, where one swap cannot be the whole release.</summary>
    public const long SlowRelease = 1 << 7;

    /// <summary>A buffer has this many <see cref="ShareCell"/>s, and a flag for each that is set while it is in use.</summary>
    public const int ShareCount = 3;
    public const int FirstShareBit = 8;
    public const long ShareMask = ((1 << ShareCount) - 1) << FirstShareBit;

    /// <summary>The count of moves lies just under the stamp, and carries into it.</summary>
    public const long MoveStep = 1 << 11;
    public const long MoveMask = 7 * MoveStep;
    public const long Step = 1 << 14;
    public const long StampMask = -Step;

    /// <summary>The flags that describe the memory, and so outlast a hand-out.</summary>
    public const long KindMask = Indirect | ReadOnly;

    public const long AliveMask = StampMask | MoveMask | Ended;
    public const long ReadMask = AliveMask | Mapped | Indirect;
    public const long SoleMask = AliveMask | ShareMask | Counted | ReadOnly;
    public const long WriteMask = ReadMask | SoleMask;

    // 2^64 divided by the golden ratio. Its multiples are spread as evenly as any can be.
    private const long Scatter = unchecked((long)0x9E3779B97F4A7C15);

    private static long s_lastSeed;

    /// <summary>A first stamp far from every other cell's, so that a handle torn between two cells matches neither.</summary>
    public static long Seed() => Interlocked.Add(ref s_lastSeed, Scatter) & StampMask;

    /// <summary>Whether the state has a reference's identity, and none of the mask's other flags.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Matches(long state, long stamp, long mask) => ((state ^ stamp) & mask) == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsAlive(long state, long stamp) => Matches(state, stamp, AliveMask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Next(long stamp) => unchecked(stamp + Step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Moved(long state) => unchecked(state + MoveStep);

    /// <summary>
    /// The state that a seat waits for. It is already the next reference's stamp, so taking the buffer need not write it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long FreedInSeat(long state) => unchecked((state | ~StampMask) + 1);

    /// <summary>
    /// The state of a free buffer without a seat. It skips a stamp, so that the seat it left never sees the one it waits for.
    /// </summary>
    public static long FreedDetached(long state) => Next(FreedInSeat(state)) | Detached | (state & KindMask);
}
