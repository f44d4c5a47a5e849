namespace AllocGen;

internal sealed class Thread
{
    public static Thread CurrentThread => Scheduler.Current.Running.Identity!;

    public bool IsAlive { get; private set; } = true;

    /// <summary>A bounded pause, which waits for nobody.</summary>
    public static void SpinWait(int iterations) => ArgumentOutOfRangeException.ThrowIfNegative(iterations);

    public void Exit() => IsAlive = false;
}

internal struct SpinWait
{
    public int Count { get; private set; }

    public void SpinOnce()
    {
        Count++;
        Scheduler.Spin();
    }
}
