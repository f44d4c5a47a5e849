namespace AllocGen;

/// <summary>A clock, in milliseconds, that moves only when a wait times out.</summary>
internal static class Stopwatch
{
    private static long s_now = 1;

    public static long GetTimestamp() => s_now;

    public static TimeSpan GetElapsedTime(long start) => TimeSpan.FromMilliseconds(s_now - start);

    public static TimeSpan GetElapsedTime(long start, long end) => TimeSpan.FromMilliseconds(end - start);

    public static void Advance(int milliseconds) => s_now += milliseconds;
}

/// <summary>A one-shot timer that fires when a scenario says so.</summary>
internal sealed class Timer : IDisposable
{
    private readonly Action _callback;
    private bool _isSet;
    private bool _disposed;

    public Timer(TimerCallback callback, object? state, long dueTime, long period)
    {
        _callback = () => callback(state);
        Change(dueTime, period);
        Latest = this;
    }

    public static Timer? Latest { get; private set; }

    public void Change(long dueTime, long period)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(period, Timeout.Infinite);
        _isSet = dueTime != Timeout.Infinite && !_disposed;
    }

    public void Dispose() => (_disposed, _isSet) = (true, false);

    public void Fire()
    {
        if (!_isSet) return;
        _isSet = false;
        _callback();
    }
}
