namespace AllocGen;

/// <summary>Keeps work until a scenario runs it.</summary>
internal static class ThreadPool
{
    private static Queue<IThreadPoolWorkItem>? s_queued;

    public static bool UnsafeQueueUserWorkItem(IThreadPoolWorkItem work, bool preferLocal)
    {
        _ = preferLocal;
        (s_queued ??= new()).Enqueue(work);
        return true;
    }

    public static bool TryRunOne()
    {
        if (s_queued is not { Count: > 0 }) return false;
        s_queued.Dequeue().Execute();
        return true;
    }
}
