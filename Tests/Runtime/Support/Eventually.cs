namespace AllocGen.Tests.Support;

/// <summary>Waits on conditions, with a bound that only a hang reaches.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Bound = TimeSpan.FromSeconds(60);

    public static void True(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, Bound), "The condition was never met.");

    /// <summary>Runs a call on a new thread, so that it neither needs nor starves the thread pool.</summary>
    public static Task<T> OnThread<T>(Func<T> call) =>
        Task.Factory.StartNew(call, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(Bound);

    public static Task OnThread(Action call) =>
        Task.Factory.StartNew(call, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(Bound);

    /// <summary>Starts a blocking call, and returns once it has joined the pool's queue.</summary>
    public static Task<T> Queued<T>(SamplePool pool, Func<T> call)
    {
        string before = pool.ToString();
        Task<T> task = OnThread(call);
        True(() => pool.ToString() != before);
        return task;
    }

    public static void Waiters(SamplePool pool, int count) =>
        True(() => pool.ToString().EndsWith($"Waiters = {count}", StringComparison.Ordinal));

    public static T Completed<T>(ValueTask<T> task) =>
        task.IsCompleted ? task.Result : throw new InvalidOperationException("The task is still pending.");

    public static Task<T> Bounded<T>(this ValueTask<T> task) => task.AsTask().WaitAsync(Bound);

    public static void Collected(WeakReference reference) => True(() =>
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return !reference.IsAlive;
    });
}
