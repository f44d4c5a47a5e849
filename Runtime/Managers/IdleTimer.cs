namespace AllocGen;

/// <summary>Has a heap free its idle buffers, without keeping it alive. A buffer goes after one to one and a half times the idle time.</summary>
internal sealed class IdleTimer : IDisposable
{
    private const int RoundsPerIdleTime = 2;
    private const long LongestPeriod = uint.MaxValue - 1;

    private readonly WeakReference<ManagerHeap> _heap;
    private readonly Timer _timer;
    private readonly long _period;
    private readonly int _rounds;

    public IdleTimer(ManagerHeap heap, int idleSeconds)
    {
        long idle = idleSeconds * 1000L;
        _heap = new(heap);
        _period = Math.Min(idle / RoundsPerIdleTime, LongestPeriod);
        _rounds = (int)((idle + _period - 1) / _period);

        // The timer would otherwise keep whatever async-local state the manager's creator had.
        using AsyncFlowControl? suppressed = ExecutionContext.IsFlowSuppressed() ? null : ExecutionContext.SuppressFlow();
        _timer = new Timer(static timer => ((IdleTimer)timer!).Tick(), this, Timeout.Infinite, Timeout.Infinite);
        _timer.Change(_period, Timeout.Infinite);
    }

    public void Dispose() => _timer.Dispose();

    private void Tick()
    {
        if (!_heap.TryGetTarget(out ManagerHeap? heap))
        {
            Dispose();
            return;
        }

        try
        {
            heap.TrimIdle(_rounds);
        }
        catch (Exception error)
        {
            // A user's MemoryBlock.Free threw. There is no caller to tell, and on a timer thread it would end the process.
            System.Diagnostics.Trace.TraceError("{0} could not free an idle buffer: {1}", heap.Name, error);
        }

        // Set again only now, so that rounds held up by a busy thread pool do not bunch and free a buffer early. It does nothing once disposed.
        _timer.Change(_period, Timeout.Infinite);
    }
}
