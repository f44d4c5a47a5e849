namespace AllocGen.Tests.Scheduling;

/// <summary>
/// Lets one worker run at a time, and passes the baton where a <see cref="Schedule"/> says. This part is what the primitives call.
/// </summary>
internal sealed partial class Scheduler
{
    private const int MostStepsInRace = 50_000;

    private readonly List<Worker> _ready = [];
    private readonly List<string> _switches = [];
    private long _raceStart;

    /// <summary>Null outside a race, where the primitives just do their work.</summary>
    public static Scheduler? Racing { get; private set; }

    /// <summary>The operations on shared memory so far, in races or not.</summary>
    public static long Steps { get; private set; }

    public Worker Running { get; private set; }

    public Schedule Schedule { get; private set; } = new(0);

    /// <summary>Comes before each operation: another thread may run first.</summary>
    public static void Step()
    {
        Steps++;
        Racing?.OfferBaton();
    }

    /// <summary>Comes before an operation that is a full fence.</summary>
    public static void FencedStep()
    {
        Step();
        if (Racing?.Running.Stores is { } stores) stores.Publish(stores.Count);
    }

    /// <summary>Comes after each operation, and passes on its result.</summary>
    public static T Done<T>(T result)
    {
        if (Racing is { Schedule.StepsAfter: true } scheduler) scheduler.OfferBaton();
        return result;
    }

    public static void WaitUntil(Func<bool> condition)
    {
        FencedStep();
        if (Evaluate(condition)) return;
        if (Racing is not { } scheduler) throw new InvalidOperationException("Deadlock: the only thread waits.");
        scheduler.Running.WaitsUntil = condition;
        scheduler.GiveWay();
        scheduler.Running.WaitsUntil = null;
    }

    /// <summary>A condition may read the runtime's state, but the scheduler cannot take steps while it chooses a thread.</summary>
    public static bool Evaluate(Func<bool> condition)
    {
        (Scheduler? racing, long steps) = (Racing, Steps);
        Racing = null;
        bool holds = condition();
        (Racing, Steps) = (racing, steps);
        return holds;
    }

    /// <summary>A turn of a spin loop: time passes, so every store arrives, and another thread runs if one can.</summary>
    public static void Spin()
    {
        Step();
        if (Racing is not { } scheduler) throw new InvalidOperationException("Livelock: the only thread spins.");
        scheduler.PublishAll();
        scheduler.GiveWay();
    }

    public void PublishAll()
    {
        Running.Stores.Publish(Running.Stores.Count);
        foreach (Worker worker in _workers) worker.Stores.Publish(worker.Stores.Count);
    }

    private void OfferBaton()
    {
        if (Steps - _raceStart > MostStepsInRace)
        {
            Fail(new InvalidOperationException("Livelock: the threads that may run make no progress."));
        }

        if (Schedule.Preempts(Running))
        {
            GiveWay();
        }
        else if (Schedule.Next(32) == 0 && _workers[Schedule.Next(_workers.Length)].Stores is { Count: > 0 } stores)
        {
            Running.Stores.Hide();
            stores.Publish(1);
            Running.Stores.Show();
        }
    }

    /// <summary>Passes the baton to another thread if one is ready, and returns when it comes back.</summary>
    private void GiveWay()
    {
        Worker self = Running;
        if (Schedule.Next(2) == 0) self.Stores.Publish(Schedule.Next(self.Stores.Count + 1));
        SwitchTo(Choose(except: self) ?? (self.IsReady ? self : AfterLastReady()));
    }

    private Worker? Choose(Worker? except)
    {
        _ready.Clear();
        foreach (Worker worker in _workers)
        {
            if (worker != except && worker.IsReady && Schedule.Admits(worker, _workers)) _ready.Add(worker);
        }

        return _ready.Count == 0 ? null : _ready[Schedule.Next(_ready.Count)];
    }

    /// <summary>With no thread ready, the race is over and the first thread goes on with the scenario, or it is stuck.</summary>
    private Worker AfterLastReady()
    {
        if (Array.Find(_workers, worker => worker.Job is not null && worker.WaitsUntil is not null) is { } stuck)
        {
            Fail(new InvalidOperationException($"Deadlock: thread {stuck.Number} waits, and no thread that could wake it may run."));
        }

        return _workers[0];
    }

    private void SwitchTo(Worker next)
    {
        Worker self = Running;
        if (next == self) return;
        if (Replay.Seed is not null && Racing is not null)
        {
            _switches.Add($"thread {self.Number} gives way to {next.Number} {Replay.Where()}");
        }

        self.Stores.Hide();
        next.Stores.Show();
        Running = next;
        next.Wake();
        self.Sleep();
    }
}
