using System.Diagnostics;

namespace AllocGen;

/// <summary>The latest hand-out of a buffer whose source tracks leaks.</summary>
internal sealed class LeakRecord
{
    private const long None = -1;

    private CallSite _site;
    private long _timestamp;

    // The hand-out that the other fields describe. Written last, with release; a reader that sees it current before and after has read them whole.
    private long _stamp = None;

    public void Record(long stamp, in CallSite site)
    {
        _site = site;
        _timestamp = Stopwatch.GetTimestamp();
        Volatile.Write(ref _stamp, stamp & CellState.StampMask);
    }

    public OutstandingSample Describe() => new(_site.File ?? "", _site.Line, _site.Member ?? "", Stopwatch.GetElapsedTime(_timestamp));

    /// <summary>Lists the buffers that are still in the hand-out recorded for them, oldest first.</summary>
    public static List<OutstandingSample> Collect(IEnumerable<BufferCell?> buffers)
    {
        var outstanding = new List<OutstandingSample>();
        foreach (BufferCell? buffer in buffers)
        {
            if (buffer?.Leak is not { } record) continue;
            long stamp = Volatile.Read(ref record._stamp);
            (CallSite site, long timestamp) = (record._site, record._timestamp);
            Interlocked.MemoryBarrier();
            if (stamp == (Volatile.Read(ref buffer.State) & CellState.StampMask))
            {
                outstanding.Add(new(site.File ?? "", site.Line, site.Member ?? "", Stopwatch.GetElapsedTime(timestamp)));
            }
        }

        outstanding.Sort(static (a, b) => b.Age.CompareTo(a.Age));
        return outstanding;
    }
}
