namespace AllocGen.Tests.Scheduling;

/// <summary>The choices of one run, all of which follow from its seed. This one never preempts a thread.</summary>
internal class Schedule(int seed)
{
    // SplitMix64: Random's seeded form takes longer to set up than many a race takes to run.
    private ulong _state = unchecked((ulong)seed * 0xD1342543DE82EF95);

    /// <summary>Whether there is also a step after each operation, which parts it from the plain accesses that follow.</summary>
    public bool StepsAfter { get; } = seed % 4 == 3;

    public int Next(int limit)
    {
        ulong mixed = _state = unchecked(_state + 0x9E3779B97F4A7C15);
        mixed = unchecked((mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9);
        mixed = unchecked((mixed ^ (mixed >> 27)) * 0x94D049BB133111EB);
        return (int)((mixed ^ (mixed >> 31)) % (ulong)limit);
    }

    /// <summary>Whether the running thread must give way before its next step.</summary>
    public virtual bool Preempts(Worker running) => false;

    /// <summary>Whether a thread that is ready may be chosen.</summary>
    public virtual bool Admits(Worker worker, IReadOnlyList<Worker> all) => true;
}

/// <summary>
/// Preempts at a few steps, spread evenly over the race. Most faults need two or three, with long undisturbed stretches between.
/// </summary>
internal sealed class FewPreemptions : Schedule
{
    private readonly int[] _steps;
    private int _step;

    public FewPreemptions(int seed, int length) : base(seed)
    {
        _steps = new int[1 + Next(5)];
        for (int index = 0; index < _steps.Length; index++) _steps[index] = Next(StepsAfter ? 2 * length : length);
    }

    public override bool Preempts(Worker running) => Array.IndexOf(_steps, _step++) >= 0;
}

/// <summary>Preempts at any step with the same chance, which finds the faults that need threads to move in close step.</summary>
internal sealed class RandomPreemptions : Schedule
{
    private readonly int _odds;

    public RandomPreemptions(int seed) : base(seed) => _odds = 4 << Next(4);

    public override bool Preempts(Worker running) => Next(_odds) == 0;
}

/// <summary>Starts one thread alone, and stops it before one of its steps until all the others have finished.</summary>
internal sealed class Parking(int seed, int victim, int step) : Schedule(seed)
{
    private int _steps;

    public bool HasParked => _steps > step;

    public override bool Preempts(Worker running) => running.Number == victim ? _steps++ == step : Next(32) == 0;

    public override bool Admits(Worker worker, IReadOnlyList<Worker> all) => worker.Number == victim
        ? !HasParked || all.All(other => other == worker || other.Job is null)
        : HasParked || all[victim].Job is null;
}
