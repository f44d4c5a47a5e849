namespace AllocGen;

internal sealed class Thread
{
    public static Thread CurrentThread => Scheduler.Current.Running.Identity!;

    public bool IsAlive { get; private set; } = true;

    /// <summary>A bounded pause, which waits for nobody.</summary>
    public static void SpinWait(int iterations) => ArgumentOutOfRangeException.ThrowIfNegative(iterations);

    public static void Yield() => Scheduler.Step();

    /// <summary>Whether an interrupt is waiting for the thread's next lock, spin or sleep.</summary>
    public bool IsInterrupted { get; set; }

    public void Interrupt() => IsInterrupted = true;

    public void Exit() => IsAlive = false;
}

internal struct SpinWait
{
    public int Count { get; private set; }

    public void SpinOnce()
    {
        Count++;
        Fault.Blocking();
        Scheduler.Spin();
    }
}
