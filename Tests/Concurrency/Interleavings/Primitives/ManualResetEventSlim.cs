namespace AllocGen;

internal sealed class ManualResetEventSlim
{
    private bool _isSet;

    /// <summary>The real one takes a lock to wake a sleeper.</summary>
    public void Set()
    {
        Fault.Blocking();
        Interlocked.Exchange(ref _isSet, true);
    }

    public void Reset() => Interlocked.Exchange(ref _isSet, false);

    /// <summary>A wait with a timeout lets the others run, and ends whenever the schedule comes back to it.</summary>
    public bool Wait(int milliseconds, CancellationToken cancellationToken)
    {
        Fault.Blocking();
        if (milliseconds == Timeout.Infinite) Scheduler.WaitUntil(() => _isSet || cancellationToken.IsCancellationRequested);
        else if (!_isSet) Scheduler.Spin();

        Fault.Blocking();
        cancellationToken.ThrowIfCancellationRequested();
        if (!_isSet) Stopwatch.Advance(milliseconds);
        return Scheduler.Done(_isSet);
    }
}
