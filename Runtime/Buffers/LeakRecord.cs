using System.Diagnostics;

namespace AllocGen;

/// <summary>
/// The latest hand-out of a buffer whose source tracks leaks, or of any buffer in checked mode. It does not keep the buffer.
/// </summary>
internal sealed class LeakRecord
{
    private const long None = -1;

    private CallSite _site;
    private long _timestamp;

    // The hand-out that the other fields describe. Written last, with release.
    // A reader that sees it current before and after has read them whole.
    private long _stamp = None;

    /// <summary>In checked mode, the buffer's present hand-out, or its last if it is free.</summary>
    public Lifetime? Lifetime { get; set; }

    public void Record(long stamp, in CallSite site)
    {
        _site = site;
        _timestamp = Stopwatch.GetTimestamp();
        Restamp(stamp);
    }

    /// <summary>Follows a hand-out whose stamp has changed.</summary>
    public void Restamp(long stamp) => Volatile.Write(ref _stamp, stamp & CellState.StampMask);

    /// <summary>Takes back a record whose hand-out did not happen.</summary>
    public void Cancel() => Volatile.Write(ref _stamp, None);

    /// <summary>All ages in a list are taken at one timestamp, or a pause between two would change their order.</summary>
    public OutstandingSample Describe(long now) =>
        new(_site.File ?? "", _site.Line, _site.Member ?? "", Stopwatch.GetElapsedTime(Math.Min(_timestamp, now), now));

    /// <summary>Lists the buffers that are still in the hand-out recorded for them, oldest first.</summary>
    public static List<OutstandingSample> Collect(IEnumerable<BufferCell?> buffers, long now)
    {
        var outstanding = new List<OutstandingSample>();
        foreach (BufferCell? buffer in buffers)
        {
            if (buffer?.Leak is not { } record) continue;
            long stamp = Volatile.Read(ref record._stamp);
            OutstandingSample sample = record.Describe(now);
            Interlocked.MemoryBarrier();
            if (stamp == (Volatile.Read(ref buffer.State) & CellState.StampMask)) outstanding.Add(sample);
        }

        outstanding.Sort(static (a, b) => b.Age.CompareTo(a.Age));
        return outstanding;
    }
}
