namespace AllocGen;

/// <summary>
/// Numbers the live threads from 1, so that each source can keep its per-thread state in an array of its own, and no thread keeps a source alive.
/// A new thread takes over a dead one's number, and its rings with it.
/// </summary>
internal sealed class ThreadSlot(int number, ThreadSlot? older, Thread thread)
{
    [ThreadStatic]
    private static int t_number;

    // Both are read with acquire and changed by a swap.
    private static ThreadSlot? s_newest;
    private Thread _thread = thread;

    private readonly int _number = number;
    private readonly ThreadSlot? _older = older;

    /// <summary>This thread's number, or 0 before <see cref="Assign"/>.</summary>
    public static int Current => t_number;

    public static int Assign() => t_number != 0 ? t_number : t_number = Take(Thread.CurrentThread);

    private static int Take(Thread current)
    {
        while (true)
        {
            ThreadSlot? newest = Volatile.Read(ref s_newest);
            for (ThreadSlot? slot = newest; slot is not null; slot = slot._older)
            {
                Thread holder = Volatile.Read(ref slot._thread);
                if (!holder.IsAlive && Interlocked.CompareExchange(ref slot._thread, current, holder) == holder) return slot._number;
            }

            var added = new ThreadSlot((newest?._number ?? 0) + 1, newest, current);
            if (Interlocked.CompareExchange(ref s_newest, added, newest) == newest) return added._number;
        }
    }
}
