namespace AllocGen;

/// <summary>A count of bytes that never passes its limit, not even for an instant.</summary>
internal sealed class ByteBudget(long limit)
{
    // Read with acquire, changed by interlocked operations.
    private long _used;

    public long Limit => limit;

    public long Used => Volatile.Read(ref _used);

    public bool TryTake(long bytes)
    {
        for (long used = Used; bytes <= limit - used; used = Used)
        {
            if (Interlocked.CompareExchange(ref _used, used + bytes, used) == used) return true;
        }

        return false;
    }

    public void Give(long bytes) => Interlocked.Add(ref _used, -bytes);
}
