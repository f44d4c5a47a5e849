using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>
/// Knows which of an arena's bytes are still the ones that a handle was made for.
/// The bytes in use form segments, each with a stamp that no
/// other segment of any arena has had; a reset cuts the segments short and opens a new one.
/// Segments never outnumber the live allocations by more than two.
/// </summary>
internal sealed class StampLedger
{
    // Stamps are drawn from the process-wide counter in batches, so that arenas on different threads do not contend for it.
    private const long BatchSize = 1 << 16;
    private static long s_batches;

    // Ascending in both stamp and start.
    private readonly List<Segment> _segments = [];

    public StampLedger() => Restart();

    /// <summary>The stamp of new allocations. Never 0, which is that of a default handle.</summary>
    public long Current { get; private set; } = -1;

    /// <summary>The stamp of the bytes just before the arena's cursor.</summary>
    public long Before(long cursor) => _segments[^1].Start < cursor ? Current : _segments[^2].Stamp;

    /// <summary>Whether the bytes that were stamped so are intact up to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(long stamp, long end) => stamp == Current || EarlierCovers(stamp, end);

    /// <summary>Makes room for the one segment that a drop to the present position can add, so that the drop needs no memory.</summary>
    public void ReserveForDrop() => _segments.EnsureCapacity(_segments.Count + 1);

    public void Restart()
    {
        // It starts before the first byte, so that it outlasts resets to a mark there and can vouch for that mark.
        _segments.Clear();
        Open(-1);
    }

    public void DropFrom(long start)
    {
        while (_segments[^1].Start >= start)
            _segments.RemoveAt(_segments.Count - 1);

        Open(start);
    }

    private void Open(long start)
    {
        Current = (Current + 1) % BatchSize == 0 ? Interlocked.Increment(ref s_batches) * BatchSize : Current + 1;
        _segments.Add(new Segment(Current, start));
    }

    private bool EarlierCovers(long stamp, long end)
    {
        int index = CollectionsMarshal.AsSpan(_segments).BinarySearch(new Segment(stamp, 0));
        return index >= 0 && end <= _segments[index + 1].Start;
    }

    private readonly record struct Segment(long Stamp, long Start) : IComparable<Segment>
    {
        public int CompareTo(Segment other) => Stamp.CompareTo(other.Stamp);
    }
}
