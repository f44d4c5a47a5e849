using System.Diagnostics;

namespace AllocGen;

/// <summary>Checked mode's record of one hand-out of a buffer, or of one allocation from an arena. It is never reused.</summary>
/// <remarks>
/// Whatever may outlive the hand-out points here, so each stale use knows its own history, and the GC bounds the records.
/// </remarks>
/// <param name="source">The name of the pool, manager, allocator or arena.</param>
/// <param name="inArena">Whether it ends by a reset, and not by a release.</param>
internal sealed class Lifetime(string source, bool inArena = false)
{
    // This object's monitor guards the fields that change.
    private LeakScope? _scope = inArena ? null : LeakScope.Current;
    private volatile CallTrace? _released;
    private int _pins;
    private (Action<object> Action, object State)? _whenUnpinned;

    // Weak, since ledgers and scopes keep this record, and must not keep a forgotten buffer's memory.
    private WeakReference<GuardedMemory>? _whole;

    public string Source => source;

    public bool InArena => inArena;

    public CallTrace Acquired { get; } = CallTrace.Capture();

    /// <summary>Null until the lifetime ends.</summary>
    public CallTrace? Released => _released;

    public long StartedAt { get; private set; }

    public bool IsPinned => Volatile.Read(ref _pins) > 0;

    /// <summary>The lines that end a message: where the lifetime began and, if it has, where it ended.</summary>
    public string History => Acquired.Format(inArena ? "Allocated" : "Acquired") + _released?.Format(inArena ? "Reset" : "Released");

    /// <summary>Counts the buffer as out in the scopes of the flow that asked for it. It is harmless to repeat.</summary>
    public void Begin()
    {
        StartedAt = Stopwatch.GetTimestamp();
        _scope?.Add(this);
    }

    /// <summary>Makes every guarded memory stale.</summary>
    public void End() => End(CallTrace.Capture());

    /// <inheritdoc cref="End()"/>
    public void End(CallTrace released) => End(released, static _ => { }, this);

    /// <summary>Makes every guarded memory stale, and runs an action as soon as none is pinned.</summary>
    public void End(CallTrace released, Action<object> whenUnpinned, object state)
    {
        Abandon();
        using (Uninterruptible.Lock(this))
        {
            _released ??= released;
            _whole = null;
            if (_pins > 0)
            {
                _whenUnpinned = (whenUnpinned, state);
                return;
            }
        }

        whenUnpinned(state);
    }

    /// <summary>Undoes <see cref="Begin"/>.</summary>
    public void Abandon() => Interlocked.Exchange(ref _scope, null)?.Remove(this);

    /// <summary>The same bytes, as a memory that throws once this lifetime has ended.</summary>
    public Memory<byte> Guard(Memory<byte> memory) => new GuardedMemory(this, memory).Whole;

    /// <summary>Guards a whole buffer once, so that memories of one hand-out compare as they do unchecked.</summary>
    public Memory<byte> GuardWhole(Memory<byte> memory)
    {
        using (Uninterruptible.Lock(this))
        {
            GuardedMemory? whole = null;
            if (_whole?.TryGetTarget(out whole) != true) _whole = new(whole = new GuardedMemory(this, memory));
            return whole!.Whole;
        }
    }

    public void ThrowIfEnded()
    {
        if (_released is not null) throw Errors.StaleMemory(this);
    }

    public void AddPin()
    {
        using (Uninterruptible.Lock(this))
        {
            ThrowIfEnded();
            _pins++;
        }
    }

    public void RemovePin()
    {
        (Action<object> Action, object State)? due;
        using (Uninterruptible.Lock(this))
        {
            if (--_pins > 0) return;
            (due, _whenUnpinned) = (_whenUnpinned, null);
        }

        due?.Action(due.Value.State);
    }
}
