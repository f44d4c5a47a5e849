using System.Numerics;

namespace AllocGen;

/// <summary>The parts of a span of addresses: taken by good fit, and merged with free neighbours when given back. Thread-safe.</summary>
/// <remarks>The parts are linked through themselves, so giving one back needs no memory.</remarks>
internal sealed class FreeRanges
{
    private const int TightFitsToTry = 8;

    // The free parts, by the logarithm of their length. It guards every part's fields.
    private readonly Range?[] _bins = new Range?[64];

    public FreeRanges(long start, long length) => Add(new Range { Start = start, End = start + length });

    /// <summary>Takes aligned bytes, and up to the next multiple of <paramref name="granule"/> where those are free too.</summary>
    /// <returns>The part, or null if none is long enough.</returns>
    public Range? TryTake(int size, int alignment, int granule)
    {
        using (Uninterruptible.Lock(_bins))
        {
            // Many parts may be too short or misaligned. Past the first few of a bin, a longer one is better than a search of them all.
            if ((Find(size, alignment, TightFitsToTry) ?? Find(size, alignment, int.MaxValue)) is not { } taken) return null;

            long start = RoundUp(taken.Start, alignment);
            long end = Math.Min(RoundUp(start + size, granule), taken.End);
            Range? before = start > taken.Start ? new Range { Start = taken.Start, End = start } : null;
            Range? after = end < taken.End ? new Range { Start = end, End = taken.End } : null;

            Remove(taken);
            (taken.Start, taken.End) = (start, end);
            if (before is not null) Insert(before, taken.Lower, taken);
            if (after is not null) Insert(after, taken, taken.Higher);
            return taken;
        }
    }

    public void Give(Range range)
    {
        using (Uninterruptible.Lock(_bins))
        {
            if (range.Lower is { IsFree: true } lower)
            {
                Remove(lower);
                range.Start = lower.Start;
                Join(lower.Lower, range);
            }

            if (range.Higher is { IsFree: true } higher)
            {
                Remove(higher);
                range.End = higher.End;
                Join(range, higher.Higher);
            }

            Add(range);
        }
    }

    private static long RoundUp(long value, int multiple) => (value + multiple - 1) & -(long)multiple;

    private static int BinOf(long length) => BitOperations.Log2((ulong)length);

    private static void Join(Range? lower, Range? higher)
    {
        lower?.Higher = higher;
        higher?.Lower = lower;
    }

    /// <summary>The shortest part that fits among the first few of the first bin that has one.</summary>
    private Range? Find(int size, int alignment, int mostInBin)
    {
        Range? best = null;
        for (int bin = BinOf(size); bin < _bins.Length && best is null; bin++)
        {
            int left = mostInBin;
            for (Range? free = _bins[bin]; free is not null && left-- > 0; free = free.Next)
            {
                if (RoundUp(free.Start, alignment) + size <= free.End && (best is null || free.Length < best.Length)) best = free;
            }
        }

        return best;
    }

    private void Insert(Range free, Range? lower, Range? higher)
    {
        Join(lower, free);
        Join(free, higher);
        Add(free);
    }

    private void Add(Range range)
    {
        int bin = BinOf(range.Length);
        (range.IsFree, range.Previous, range.Next) = (true, null, _bins[bin]);
        range.Next?.Previous = range;
        _bins[bin] = range;
    }

    private void Remove(Range range)
    {
        if (range.Previous is null) _bins[BinOf(range.Length)] = range.Next;
        else range.Previous.Next = range.Next;
        range.Next?.Previous = range.Previous;
        (range.IsFree, range.Previous, range.Next) = (false, null, null);
    }

    public sealed class Range
    {
        public long Start;
        public long End;
        public bool IsFree;

        // The neighbours by address, free or not.
        public Range? Lower;
        public Range? Higher;

        // The neighbours in a bin, while it is free.
        public Range? Previous;
        public Range? Next;

        public long Length => End - Start;
    }
}
