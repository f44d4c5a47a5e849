using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The read-modify-write operations of one source: interlocked, or plain where its user promised one thread at a time.</summary>
internal readonly struct Atomics(bool threadSafe)
{
    public static Atomics ThreadSafe => new(true);

    public bool IsThreadSafe { get; } = threadSafe;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySwap(ref long location, long expected, long value)
    {
        if (IsThreadSafe) return Interlocked.CompareExchange(ref location, value, expected) == expected;
        if (location != expected) return false;
        location = value;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Add(ref long location, long amount) =>
        IsThreadSafe ? Interlocked.Add(ref location, amount) : location = unchecked(location + amount);
}
