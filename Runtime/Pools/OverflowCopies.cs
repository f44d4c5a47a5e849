namespace AllocGen;

/// <summary>A pool's live copies that came from outside it. They outlast a decommit, so the pool keeps this and not its store.</summary>
internal sealed class OverflowCopies(string pool, int most)
{
    // Guarded by this object's monitor. The records do not keep their buffers, so the GC can have a copy that is forgotten.
    private readonly HashSet<LeakRecord> _live = [];
    private int _reserved;
    private long _bytes;

    public int Count => Volatile.Read(ref _reserved);

    public long Bytes => Volatile.Read(ref _bytes);

    public bool HasEverHadAny { get; private set; }

    /// <summary>Counts a copy before it is allocated. <see cref="Enrol"/> or <see cref="Cancel"/> must follow.</summary>
    public void Reserve()
    {
        using (Uninterruptible.Lock(this))
        {
            if (_reserved < most)
            {
                _reserved++;
                return;
            }
        }

        Telemetry.Refused(pool);
        throw PoolErrors.TooManyCopies(pool, most);
    }

    public void Cancel()
    {
        using (Uninterruptible.Lock(this))
        {
            _reserved--;
        }
    }

    public void Enrol(BufferCell copy)
    {
        if (copy.Leak is null) (copy.Leak = new LeakRecord()).Record(copy.State, default);
        using (Uninterruptible.Lock(this))
        {
            _live.Add(copy.Leak);
            _bytes += copy.Capacity;
            HasEverHadAny = true;
        }
    }

    /// <summary>Does nothing for a copy that was never enrolled.</summary>
    public void Remove(BufferCell copy)
    {
        using (Uninterruptible.Lock(this))
        {
            if (copy.Leak is null || !_live.Remove(copy.Leak)) return;
            _reserved--;
            _bytes -= copy.Capacity;
        }
    }

    public void AddTo(List<OutstandingSample> outstanding, long now)
    {
        using (Uninterruptible.Lock(this))
        {
            foreach (LeakRecord record in _live) outstanding.Add(record.Describe(now));
        }
    }
}
