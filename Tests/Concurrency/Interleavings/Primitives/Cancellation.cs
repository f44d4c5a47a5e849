namespace AllocGen;

/// <summary>How a scenario cancels a token.</summary>
internal static class Cancellation
{
    public static void Request(CancellationTokenSource source)
    {
        Scheduler.FencedStep();
        source.Cancel();
    }
}
