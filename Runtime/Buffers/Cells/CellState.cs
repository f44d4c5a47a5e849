using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// The layout of <see cref="Cell.State"/>, the one word that says who may use a cell: a 52-bit stamp that advances with each hand-out,
/// a 4-bit count of moves, and 8 flags. A <see cref="BufferRef"/> holds the stamp and moves that it was issued with, which are its identity.
/// </summary>
internal static class CellState
{
    /// <summary>The buffer has no seat in a ring, so it must be given to its owner on release.</summary>
    public const long Detached = 1 << 0;

    /// <summary>A ring's thread took the buffer by a swap, which thieves had to see. The reference carries this flag too.</summary>
    public const long Claimed = 1 << 1;

    /// <summary>The reference has ended, though the cell is not free yet.</summary>
    public const long Ended = 1 << 2;

    /// <summary>The buffer has had a second reference in this hand-out, so ending this one must count down.</summary>
    public const long Counted = 1 << 3;

    /// <summary>The reference has been mapped in this hand-out, so it can end only through its <see cref="CellMaps"/>.</summary>
    public const long Mapped = 1 << 4;

    /// <summary>The memory has neither an array nor a fixed address.</summary>
    public const long Indirect = 1 << 5;

    public const long ReadOnly = 1 << 6;

    /// <summary>Set in a reference and never in a cell, where one swap cannot be the whole release: there is no seat, or the buffer must be scrubbed.</summary>
    public const long SlowRelease = 1 << 7;

    public const long MoveStep = 1 << 8;
    public const long MoveMask = 15 * MoveStep;
    public const long Step = 1 << 12;
    public const long StampMask = -Step;

    /// <summary>The flags that describe the memory, and so outlast a hand-out.</summary>
    public const long KindMask = Indirect | ReadOnly;

    public const long AliveMask = StampMask | MoveMask | Ended;
    public const long ReadMask = AliveMask | Mapped | Indirect;
    public const long WriteMask = ReadMask | Counted | ReadOnly;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsAlive(long state, long stamp) => ((state ^ stamp) & AliveMask) == 0;

    /// <summary>The state that a seat waits for. It is already the next reference's stamp, so taking the buffer need not write it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long FreedInSeat(long state) => (state | ~StampMask) + 1;

    /// <summary>The state of a free buffer without a seat. It skips a stamp, so that the seat it left never sees the one it waits for.</summary>
    public static long FreedDetached(long state) => (FreedInSeat(state) + Step) | Detached | (state & KindMask);
}
