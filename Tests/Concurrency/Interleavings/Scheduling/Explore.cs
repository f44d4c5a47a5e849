namespace AllocGen.Tests.Scheduling;

/// <summary>
/// Runs a scenario many times, each under another schedule. A scenario sets up, calls <see cref="Race.Run"/>, and asserts.
/// </summary>
internal static class Explore
{
    private const int Pilots = 8;

    public static void Schedules(Action scenario, int count = 1000) => Scheduler.Host(scheduler =>
    {
        // Runs without preemption come first, to learn over how many steps to spread the preemptions of the rest.
        for (int seed = 0; seed < Pilots; seed++) scheduler.Run(scenario, new Schedule(seed), Describe(seed));
        int length = Math.Max(scheduler.LongestRun, 1);

        foreach (int seed in Replay.Seed is { } only ? [only] : Enumerable.Range(Pilots, count * Replay.Effort))
        {
            scheduler.Run(scenario, seed % 3 == 0 ? new RandomPreemptions(seed) : new FewPreemptions(seed, length), Describe(seed));
        }
    });

    /// <summary>Stops one thread at each of its steps in turn, and fails unless the others finish without it.</summary>
    public static void Parked(int victim, Action scenario) => Scheduler.Host(scheduler =>
    {
        for (int seed = 0; seed < 4 * Replay.Effort; seed++)
        {
            for (int step = 0; ; step++)
            {
                var parking = new Parking(seed, victim, step);
                scheduler.Run(scenario, parking, $"with thread {victim} parked before its step {step}");
                Assert.True(parking.HasParked || step > 0, "The thread to be parked takes no step.");
                if (!parking.HasParked) break;
            }
        }
    });

    /// <summary>Under each of some schedules, makes a fault strike at each of its places in turn. Returns how many runs had one.</summary>
    public static int WithFaults(FaultKind kind, Action scenario)
    {
        int faults = 0;
        void RunAndCheckInterrupt()
        {
            scenario();
            Assert.True(Fault.Victim is not { IsInterrupted: false }, "An interrupt was neither thrown nor left pending.");
        }

        Scheduler.Host(scheduler =>
        {
            for (int seed = 0; seed < 32 * Replay.Effort; seed++)
            {
                for (int place = 0; place == 0 || Fault.HasStruck; place++)
                {
                    Fault.Plan(kind, place);
                    scheduler.Run(RunAndCheckInterrupt, new RandomPreemptions(seed),
                        $"under seed {seed}, with {kind} at its place {place}");
                    if (Fault.HasStruck) faults++;
                }
            }
        });
        return faults;
    }

    public static void Once(Action scenario) =>
        Scheduler.Host(scheduler => scheduler.Run(scenario, new Schedule(0), "without preemption"));

    private static string Describe(int seed) => $"under seed {seed} (set ALLOCGEN_SEED={seed} to list its thread switches)";
}
