using System.Diagnostics.CodeAnalysis;

namespace AllocGen.Tests.Scheduling;

// The workers' lives. Worker 0 runs the scenario, and the first part of each race in it; the others sleep between races.
internal sealed partial class Scheduler
{
    private const int MostThreads = 4;

    private static Scheduler? s_current;

    private readonly Worker[] _workers = [.. Enumerable.Range(0, MostThreads).Select(number => new Worker(number))];
    private readonly TaskCompletionSource _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private string _run = "";
    private int _raced;

    private Scheduler() => Running = _workers[0];

    public static Scheduler Current =>
        s_current ?? throw new InvalidOperationException("The runtime's source runs here only inside an exploration. Call Explore.");

    /// <summary>The most steps that the races of one run have taken.</summary>
    public int LongestRun { get; private set; }

    /// <summary>Hosts a series of runs, and throws what the first to fail threw.</summary>
    public static void Host(Action<Scheduler> runs)
    {
        RuntimeStatics.Reset();
        Scheduler scheduler = s_current = new();
        foreach (Worker worker in scheduler._workers.Skip(1)) worker.Start(() => scheduler.Serve(worker));
        scheduler._workers[0].Start(() =>
        {
            scheduler.Guard(() => runs(scheduler));
            foreach (Worker worker in scheduler._workers.Skip(1)) worker.Wake();
            scheduler._outcome.SetResult();
        });
        scheduler._outcome.Task.GetAwaiter().GetResult();
    }

    /// <summary>Runs a scenario once, as if in a new process.</summary>
    public void Run(Action scenario, Schedule schedule, string name)
    {
        (Schedule, _run, _raced) = (schedule, name, 0);
        _switches.Clear();
        RuntimeStatics.Reset();
        foreach (Worker worker in _workers) worker.Identity = null;
        BeginThread();
        scenario();
        LongestRun = Math.Max(LongestRun, _raced);
    }

    public void Race(Action[] jobs)
    {
        for (int index = 0; index < jobs.Length; index++) _workers[index].Job = jobs[index];
        (Racing, _raceStart) = (this, Steps);
        SwitchTo(Choose(except: null)!);
        Work();
        Racing = null;
        _raced += (int)(Steps - _raceStart);
    }

    public void RunAlone(int thread, Action job)
    {
        _workers[thread].Job = job;
        SwitchTo(_workers[thread]);
    }

    /// <summary>Lets the running thread die, and goes on as a new one.</summary>
    public void BeginThread()
    {
        Running.Stores.Publish(Running.Stores.Count);
        Running.Identity?.Exit();
        Running.Identity = new Thread();
        RuntimeStatics.ResetForThisThread();
    }

    private void Serve(Worker worker)
    {
        for (worker.Sleep(); worker.Job is not null;) Work();
    }

    /// <summary>Does the running worker's job, and returns when it has another or, for worker 0, when all are done.</summary>
    private void Work()
    {
        Worker self = Running;
        if (self.Identity is null) BeginThread();
        Guard(self.Job!);
        self.Job = null;
        self.Stores.Publish(self.Stores.Count);
        SwitchTo(Choose(except: null) ?? AfterLastReady());
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    /// <summary>
    /// Ends the exploration. The workers are left asleep, since unwinding them would run the runtime's finally blocks on broken state.
    /// </summary>
    [DoesNotReturn]
    private void Fail(Exception error)
    {
        Racing = null;
        _outcome.SetException(new ScheduleFailedException(string.Join(Environment.NewLine,
            [$"Thread {Running.Number} failed {_run}: {error.Message}", .. _switches]), error));
        while (true) Running.Sleep();
    }
}

internal sealed class ScheduleFailedException(string message, Exception cause) : Exception(message, cause);
