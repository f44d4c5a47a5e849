namespace AllocGen;

/// <summary>The free parts of a span of addresses: taken by best fit, and merged with their neighbours when given back. Thread-safe.</summary>
internal sealed class FreeRanges
{
    private const int TightFitsToTry = 8;

    private readonly SortedSet<Range> _byLength = [];
    private readonly Dictionary<long, Range> _byStart = [];
    private readonly Dictionary<long, Range> _byEnd = [];

    public FreeRanges(long start, long length) => Add(new Range(start, start + length));

    /// <summary>Takes <paramref name="size"/> aligned bytes, and up to the next multiple of <paramref name="granule"/> where those are free too.</summary>
    public bool TryTake(int size, int alignment, int granule, out Range taken)
    {
        lock (_byLength)
        {
            // Many parts may be long enough but misaligned. Past the first few, one that is sure to fit is better than a search of them all.
            foreach (var free in AtLeast(size).Take(TightFitsToTry).Concat(AtLeast((long)size + alignment - 1)).Concat(AtLeast(size)))
            {
                var start = RoundUp(free.Start, alignment);
                if (start + size > free.End)
                    continue;

                taken = new Range(start, Math.Min(RoundUp(start + size, granule), free.End));
                Remove(free);
                Add(free with { End = taken.Start });
                Add(free with { Start = taken.End });
                return true;
            }
        }

        taken = default;
        return false;
    }

    public void Give(Range range)
    {
        lock (_byLength)
        {
            if (_byEnd.TryGetValue(range.Start, out var before))
            {
                Remove(before);
                range = range with { Start = before.Start };
            }

            if (_byStart.TryGetValue(range.End, out var after))
            {
                Remove(after);
                range = range with { End = after.End };
            }

            Add(range);
        }
    }

    private static long RoundUp(long value, int multiple) => (value + multiple - 1) & -(long)multiple;

    private SortedSet<Range> AtLeast(long length) =>
        _byLength.GetViewBetween(new Range(long.MinValue, long.MinValue + length), new Range(0, long.MaxValue));

    private void Add(Range range)
    {
        if (range.Start == range.End)
            return;

        _byLength.Add(range);
        _byStart.Add(range.Start, range);
        _byEnd.Add(range.End, range);
    }

    private void Remove(Range range)
    {
        _byLength.Remove(range);
        _byStart.Remove(range.Start);
        _byEnd.Remove(range.End);
    }

    public readonly record struct Range(long Start, long End) : IComparable<Range>
    {
        public int CompareTo(Range other) => (End - Start, Start).CompareTo((other.End - other.Start, other.Start));
    }
}
