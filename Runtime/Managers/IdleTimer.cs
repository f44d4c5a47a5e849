using System.Diagnostics.CodeAnalysis;
using System.Runtime.Loader;

namespace AllocGen;

/// <summary>Has a heap free its idle buffers. A buffer goes after one to one and a half times the idle time.</summary>
/// <remarks>The heap holds this object, and the system's timer reaches it only weakly. So the timer goes when the heap does.</remarks>
[SuppressMessage("Design", "CA1001", Justification = "Stop disposes the timer.")]
internal sealed class IdleTimer
{
    private const int RoundsPerIdleTime = 2;
    private const long LongestPeriod = uint.MaxValue - 1;

    // Where AllocGen itself is part of a plugin. A timer that is set would keep that loaded, and with it a manager in a static field.
    private static readonly CancellationToken s_unloading = WatchUnloading();

    private readonly ManagerHeap _heap;
    private readonly Timer _timer;
    private readonly CancellationTokenRegistration _registration;
    private readonly long _period;
    private readonly int _rounds;

    public IdleTimer(ManagerHeap heap, int idleSeconds)
    {
        long idle = idleSeconds * 1000L;
        _heap = heap;
        _period = Math.Min(idle / RoundsPerIdleTime, LongestPeriod);
        _rounds = (int)((idle + _period - 1) / _period);

        // The timer would otherwise keep whatever async-local state the manager's creator had.
        using AsyncFlowControl? suppressed = ExecutionContext.IsFlowSuppressed() ? null : ExecutionContext.SuppressFlow();
        var self = new WeakReference<IdleTimer>(this);
        _timer = new Timer(static self => Find(self)?.Tick(), self, Timeout.Infinite, Timeout.Infinite);
        Set();
        if (s_unloading.CanBeCanceled) _registration = s_unloading.UnsafeRegister(static self => Find(self)?.Stop(), self);
    }

    public void Stop()
    {
        try
        {
            Uninterruptible.Run(_timer, static timer => timer.Dispose());
            Uninterruptible.Run(_registration, static registration => registration.Dispose());
        }
        catch (OutOfMemoryException)
        {
            // The timer then fires once more, and finds nothing to do.
        }
    }

    private static IdleTimer? Find(object? self) => ((WeakReference<IdleTimer>)self!).TryGetTarget(out IdleTimer? timer) ? timer : null;

    private static CancellationToken WatchUnloading()
    {
        if (!typeof(IdleTimer).Assembly.IsCollectible) return default;
        var source = new CancellationTokenSource();
        AssemblyLoadContext.GetLoadContext(typeof(IdleTimer).Assembly)!.Unloading += _ => source.Cancel();
        return source.Token;
    }

    /// <summary>It does nothing once the timer is disposed.</summary>
    private void Set() => Uninterruptible.Run(this, static self => self._timer.Change(self._period, Timeout.Infinite));

    private void Tick()
    {
        try
        {
            try
            {
                _heap.TrimIdle(_rounds);
            }
            finally
            {
                // Set again only now, so that rounds held up by a busy thread pool do not bunch and free a buffer early.
                if (!_heap.IsShutDown) Set();
            }
        }
        catch (Exception error)
        {
            // There is no caller to tell, and on a timer's thread it would end the process.
            Unobserved.Report(_heap.Name, "free an idle buffer", error);
        }
    }
}
