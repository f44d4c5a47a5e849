namespace AllocGen.Tests.Scheduling;

/// <summary>What a scenario can do with threads. The scenario itself runs on thread 0.</summary>
internal static class Race
{
    /// <summary>
    /// Runs the jobs against each other, the first on thread 0, the next on thread 1 and so on, until all have finished.
    /// </summary>
    public static void Run(params Action[] jobs) => Scheduler.Current.Race(jobs);

    /// <summary>Runs a job on another thread, undisturbed.</summary>
    public static void On(int thread, Action job) => Scheduler.Current.RunAlone(thread, job);

    /// <summary>Goes on as a new thread. The calling one dies, unless it is to survive, idle.</summary>
    public static void BecomeNewThread(bool survive = false)
    {
        if (survive) Scheduler.Current.Running.Identity = null;
        Scheduler.Current.BeginThread();
    }

    /// <summary>A choice that follows from the seed, so that one scenario covers several variants.</summary>
    public static T Pick<T>(params T[] options) => options[Scheduler.Current.Schedule.Next(options.Length)];

    /// <summary>Orders what the thread has done before what it tells the others through a scenario's own variables.</summary>
    public static void Fence() => Scheduler.FencedStep();

    public static void WaitUntil(Func<bool> condition) => Scheduler.WaitUntil(condition);

    public static T Await<T>(ValueTask<T> task)
    {
        WaitUntil(() => task.IsCompleted);
        return task.Result;
    }

    public static long CountSteps(Action action)
    {
        long before = Scheduler.Steps;
        action();
        return Scheduler.Steps - before;
    }
}
