namespace AllocGen.Tests;

/// <summary>Runs bounded work on real threads.</summary>
internal static class Threads
{
    // Reached only by a lost wake-up or a livelock.
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(2);

    /// <summary>Starts the threads together, and gives each its number.</summary>
    public static async Task Run(int threads, Action<int> body)
    {
        using var start = new Barrier(threads);
        await RunAsync(threads, thread => Task.Factory.StartNew(
            () =>
            {
                start.SignalAndWait();
                body(thread);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
    }

    /// <summary>Fails as soon as one task does, since the others may be waiting for what it held.</summary>
    public static async Task RunAsync(int tasks, Func<int, Task> body)
    {
        using var patience = new CancellationTokenSource(s_patience);
        await foreach (Task task in Task.WhenEach(Enumerable.Range(0, tasks).Select(body).ToArray())
            .WithCancellation(patience.Token)) await task;
    }

    /// <summary>A round costs some hundred times more in checked mode, which walks the stack.</summary>
    public static int Rounds(int most) => CheckedMode.IsEnabled ? Math.Max(most / 100, 4000) : most;

    /// <summary>Shares a fixed amount of work among the threads.</summary>
    public static Task Share(int threads, int rounds, Action<Pattern> round) => Run(threads, thread =>
    {
        for (int index = 0; index < rounds / threads; index++) round(new Pattern(thread, index));
    });
}

/// <summary>The data of a theory that runs with as many threads as a small machine has cores, with more, and with far more.</summary>
internal sealed class ThreadCountsAttribute() : ClassDataAttribute(typeof(Rows))
{
    private sealed class Rows() : TheoryData<int>(2, 8, 64);
}
