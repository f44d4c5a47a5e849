namespace AllocGen;

/// <summary>The real one's Dispose waits for a callback in progress, and the scheduler has to know of that wait.</summary>
internal readonly struct CancellationTokenRegistration(System.Threading.CancellationTokenRegistration real)
{
    public static implicit operator CancellationTokenRegistration(System.Threading.CancellationTokenRegistration real) => new(real);

    public void Dispose()
    {
        Scheduler.FencedStep();
        if (real != default && !real.Unregister()) Scheduler.WaitUntil(() => !Cancellation.IsInProgress);
    }
}

/// <summary>How a scenario cancels a token.</summary>
internal static class Cancellation
{
    public static bool IsInProgress { get; private set; }

    public static void Request(CancellationTokenSource source)
    {
        Scheduler.FencedStep();
        IsInProgress = true;
        source.Cancel();
        IsInProgress = false;
    }
}
