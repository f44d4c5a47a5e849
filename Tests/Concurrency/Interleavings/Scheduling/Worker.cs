using System.Diagnostics.CodeAnalysis;

namespace AllocGen.Tests.Scheduling;

/// <summary>A real thread that runs only while it has the scheduler's baton.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The event's wait handle is never asked for, so it holds nothing to dispose.")]
internal sealed class Worker(int number)
{
    // It does not spin, since the thread that would end the spin may need this core.
    private readonly System.Threading.ManualResetEventSlim _baton = new(false, spinCount: 0);

    public int Number => number;

    public StoreBuffer Stores { get; } = new();

    /// <summary>The thread that the runtime takes this for, or null if its next job begins a new one.</summary>
    public Thread? Identity { get; set; }

    /// <summary>Its part in the current race, until that is finished.</summary>
    public Action? Job { get; set; }

    public Func<bool>? WaitsUntil { get; set; }

    public bool IsReady => Job is not null && (WaitsUntil is null || Scheduler.Evaluate(WaitsUntil));

    public void Start(Action life) => new System.Threading.Thread(() => Stores.Host(life)) { IsBackground = true }.Start();

    public void Wake() => _baton.Set();

    public void Sleep()
    {
        _baton.Wait();
        _baton.Reset();
    }
}
