using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>
/// Numbers an arena's marks and knows which are still good.
/// Stamps cannot tell: a reset drops later marks even where no byte lies between them.
/// A good mark is never released, so the numbers are kept as evenly spaced runs, of which a steady loop needs one however long it runs.
/// </summary>
internal sealed class MarkLedger
{
    // An irregular loop that never resets below its own marks would add runs for ever. At this many, the older half becomes one run.
    // That readmits only ancient marks whose bytes are all intact; the stamps still refuse any other.
    private const int MaxRuns = 4096;

    private readonly List<Run> _runs = [];
    private long _last;

    // The newest good marks are those from here to _last. They join the runs only when a reset leaves a gap after them.
    private long _recent = 1;

    public long Add() => ++_last;

    /// <summary>Makes room for the one run that a drop from the next mark can add, so that the drop needs no memory.</summary>
    public void ReserveForDrop() => _runs.EnsureCapacity(Math.Min(_runs.Count + 1, MaxRuns));

    public bool Contains(long serial)
    {
        if (serial >= _recent)
            return serial <= _last;

        Span<Run> runs = CollectionsMarshal.AsSpan(_runs);
        int index = runs.BinarySearch(new Run(serial, serial, 1));
        if (index < 0)
            index = ~index - 1;

        return index >= 0 && serial <= runs[index].Last && (serial - runs[index].First) % runs[index].Step == 0;
    }

    /// <summary>Drops the mark numbered <paramref name="serial"/> and all later ones.</summary>
    public void DropFrom(long serial)
    {
        if (serial > _last)
            return;

        if (serial > _recent)
            Keep(_recent, serial - 1);
        else
            TrimRuns(serial);

        _recent = _last + 1;
    }

    private void Keep(long first, long last)
    {
        if (first == last && _runs is [.., var top] && (top.First == top.Last || first - top.Last == top.Step))
        {
            _runs[^1] = new Run(top.First, last, first - top.Last);
            return;
        }

        if (_runs.Count == MaxRuns)
        {
            _runs[0] = new Run(_runs[0].First, _runs[MaxRuns / 2].Last, 1);
            _runs.RemoveRange(1, MaxRuns / 2);
        }

        _runs.Add(new Run(first, last, 1));
    }

    private void TrimRuns(long serial)
    {
        while (_runs is [.., var dropped] && dropped.First >= serial)
            _runs.RemoveAt(_runs.Count - 1);

        if (_runs is [.., var top] && top.Last >= serial)
            _runs[^1] = top with { Last = serial - 1 - ((serial - 1 - top.First) % top.Step) };
    }

    private readonly record struct Run(long First, long Last, long Step) : IComparable<Run>
    {
        public int CompareTo(Run other) => First.CompareTo(other.First);
    }
}
