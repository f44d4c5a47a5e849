namespace AllocGen;

// Whose ring it is. A thread that inherits a dead one's slot races with whoever would retire that thread's ring, and one swap decides.
internal sealed partial class Ring
{
    // Read with acquire, changed by a swap. Null once the ring is retired, and in a source that is not thread-safe.
    private ThreadSlot.Tenant? _tenant = tenant;

    public int Slot { get; } = tenant?.Number ?? 0;

    public bool IsRetired => Volatile.Read(ref _tenant) is null;

    /// <summary>Called by the thread in this ring's slot before it seats a buffer. False means that it needs a new ring.</summary>
    public bool TryAdopt(ThreadSlot.Tenant self) =>
        Volatile.Read(ref _tenant) is { } last && (last == self || Interlocked.CompareExchange(ref _tenant, self, last) == last);

    /// <summary>Returns whether the ring is empty for good.</summary>
    public bool TryRetire() =>
        Volatile.Read(ref _tenant) is not { } last
        || (!last.IsAlive && Volatile.Read(ref _sweptVersion) == Version && Interlocked.CompareExchange(ref _tenant, null, last) == last);
}
