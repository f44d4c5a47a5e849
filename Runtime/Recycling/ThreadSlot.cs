namespace AllocGen;

/// <summary>
/// Numbers the live threads from 1, so that each source can keep its per-thread state in an array of its own, and no thread keeps a source
/// alive. A new thread takes the lowest number that a dead one has left.
/// </summary>
internal sealed class ThreadSlot
{
    [ThreadStatic]
    private static int t_number;

    [ThreadStatic]
    private static Tenant? t_tenant;

    // All three are read with acquire and changed by a swap.
    private static ThreadSlot? s_first;
    private ThreadSlot? _next;
    private Tenant? _tenant;

    /// <summary>This thread's number, or 0 before <see cref="Assign"/>.</summary>
    public static int Current => t_number;

    public static Tenant Assign()
    {
        if (t_number != 0) return t_tenant!;

        var tenant = new Tenant(Thread.CurrentThread);
        for (ref ThreadSlot? link = ref s_first; ; link = ref link!._next)
        {
            if (Volatile.Read(ref link) is null) Interlocked.CompareExchange(ref link, new ThreadSlot(), null);
            tenant.Number++;
            Tenant? last = Volatile.Read(ref link!._tenant);
            if (last is { IsAlive: true } || Interlocked.CompareExchange(ref link._tenant, tenant, last) != last) continue;

            t_tenant = tenant;
            t_number = tenant.Number;
            return tenant;
        }
    }

    /// <summary>One thread's time in a slot. It holds the thread weakly, since a dead thread still holds its async-local values.</summary>
    public sealed class Tenant(Thread thread)
    {
        private readonly WeakReference<Thread> _thread = new(thread);

        public int Number { get; set; }

        public bool IsAlive => _thread.TryGetTarget(out Thread? live) && live.IsAlive;
    }
}
