using System.Diagnostics;

namespace AllocGen;

public abstract partial class SamplePool
{
    // Written under the lock, before the store is held for them. The array is the same handlers one by one, or null if there are none.
    private EventHandler? _returned;
    private volatile Delegate[]? _handlers;

    /// <summary>Raised once for each sample that returns, after it is back, on the thread that released it.</summary>
    /// <remarks>
    /// A handler's exception comes out of that release once every handler has run, and loses no sample.
    /// A pool with handlers is slower, though still lock-free.
    /// </remarks>
    public event EventHandler? SampleReturned
    {
        add => ChangeHandlers(added: value, removed: null);
        remove => ChangeHandlers(added: null, removed: value);
    }

    /// <summary>The pool's count less <see cref="OutstandingCount"/>, whether or not it is committed.</summary>
    public int FreeCount => Math.Max(Properties.Count - OutstandingCount, 0);

    /// <summary>The samples that have been acquired and have not returned. It is exact when no other call is in flight.</summary>
    public int OutstandingCount => _store?.OutstandingCount ?? 0;

    /// <summary>The live copies of samples that came from outside the pool, since it had none free or they were too large.</summary>
    /// <remarks><see cref="SamplePoolAttribute.MaxOverflow"/> limits them. They are not in <see cref="OutstandingCount"/>.</remarks>
    public int OverflowCount => Overflow.Count;

    private bool TracksLeaks => _policy.TrackLeaks || CheckedMode.IsEnabled;

    /// <summary>Lists where each outstanding sample and overflow copy was acquired, oldest first.</summary>
    /// <remarks>The list is empty without <see cref="SamplePoolAttribute.TrackLeaks"/> or <see cref="CheckedMode"/>.</remarks>
    public IReadOnlyList<OutstandingSample> GetOutstanding()
    {
        if (!TracksLeaks) return [];
        long now = Stopwatch.GetTimestamp();
        List<OutstandingSample> outstanding = _store?.GetOutstanding(now) ?? [];
        Overflow.AddTo(outstanding, now);
        outstanding.Sort(static (a, b) => b.Age.CompareTo(a.Age));
        return outstanding;
    }

    /// <summary>Describes the pool and its state.</summary>
    public override string ToString() =>
        $"{_name}: {(_disposed ? "Disposed" : _state.ToString())}, {OutstandingCount} of {Properties.Count} out, " +
        (OverflowCount is > 0 and int copies ? $"Overflow = {copies}, " : "") +
        $"Size = {Properties.Size}, Waiters = {_waiters.Count}";

    Readings IObserved.Read()
    {
        PoolStore? store = _store;
        (int count, int used, long capacity) = store is null ? default : (store.Count, store.OutstandingCount, store.Capacity);
        return new(_name)
        {
            Used = used,
            Free = count - used,
            Overflow = Overflow.HasEverHadAny ? OverflowCount : null,
            Waiters = _waiters.Count,
            RetainedBytes = (count - used) * capacity,
            ReservedBytes = count * capacity + Overflow.Bytes,
        };
    }

    private void ChangeHandlers(EventHandler? added, EventHandler? removed)
    {
        // Its first use allocates, which must not be left to a release.
        GC.KeepAlive(EventArgs.Empty);
        using (Uninterruptible.Lock(_lock))
        {
            EventHandler? combined = _returned + added - removed;
            _handlers = combined?.GetInvocationList();
            _returned = combined;
            UpdateHolds();
            if (added is not null) _store?.Gather();
        }
    }

    private void RaiseSampleReturned(ref FirstFailure failure)
    {
        if (_handlers is not { } handlers) return;
        foreach (Delegate handler in handlers)
        {
            try
            {
                ((EventHandler)handler)(this, EventArgs.Empty);
            }
            catch (Exception error)
            {
                failure.Keep(error);
            }
        }
    }
}
