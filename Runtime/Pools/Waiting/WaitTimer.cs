using System.Diagnostics;

namespace AllocGen;

/// <summary>Ends one async wait when its time is up, and never early.</summary>
internal sealed class WaitTimer : IDisposable
{
    private readonly SamplePool _pool;
    private readonly Waiter _waiter;
    private readonly int _milliseconds;
    private readonly long _startedAt = Stopwatch.GetTimestamp();
    private readonly Timer _timer;

    public WaitTimer(SamplePool pool, Waiter waiter, int milliseconds)
    {
        (_pool, _waiter, _milliseconds) = (pool, waiter, milliseconds);
        _timer = new Timer(static timer => ((WaitTimer)timer!).Tick(), this, Timeout.Infinite, Timeout.Infinite);
        _timer.Change(milliseconds, Timeout.Infinite);
    }

    public void Dispose() => _timer.Dispose();

    private void Tick()
    {
        // The timer keeps a coarse clock. Setting it again does nothing once it is disposed.
        int left = Timeouts.Left(_startedAt, _milliseconds);
        if (left > 0)
        {
            _timer.Change(left, Timeout.Infinite);
        }
        else
        {
            _pool.Withdraw(_waiter, WaitOutcome.TimedOut);
        }
    }
}
