using System.Diagnostics;

namespace AllocGen;

/// <summary>
/// Every buffer of a manager that tracks leaks. It keeps none alive, and goes on listing one that was forgotten and collected.
/// </summary>
internal sealed class BufferLedger
{
    // Guarded by itself.
    private readonly HashSet<Entry> _entries = [];

    public void Add(ManagedBuffer buffer)
    {
        var entry = new Entry(new(buffer), buffer.Leak!);
        using (Uninterruptible.Lock(_entries)) _entries.Add(entry);
        buffer.LedgerEntry = entry;
    }

    public void Remove(ManagedBuffer buffer)
    {
        using (Uninterruptible.Lock(_entries)) _entries.Remove(buffer.LedgerEntry!);
    }

    /// <summary>Lists the outstanding buffers, oldest first.</summary>
    public List<OutstandingSample> GetOutstanding()
    {
        long now = Stopwatch.GetTimestamp();
        var reachable = new List<BufferCell>();
        var outstanding = new List<OutstandingSample>();
        using (Uninterruptible.Lock(_entries))
        {
            foreach (Entry entry in _entries)
            {
                // The manager holds on to its free buffers, so one that is gone was outstanding.
                if (entry.Buffer.TryGetTarget(out ManagedBuffer? buffer)) reachable.Add(buffer);
                else outstanding.Add(entry.Record.Describe(now));
            }
        }

        outstanding.AddRange(LeakRecord.Collect(reachable, now));
        outstanding.Sort(static (a, b) => b.Age.CompareTo(a.Age));
        return outstanding;
    }

    public sealed class Entry(WeakReference<ManagedBuffer> buffer, LeakRecord record)
    {
        public WeakReference<ManagedBuffer> Buffer => buffer;

        public LeakRecord Record => record;
    }
}
