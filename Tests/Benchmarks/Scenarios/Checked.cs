using System.Runtime.CompilerServices;

namespace AllocGen.Benchmarks;

/// <summary>A round trip in checked mode. It walks the stack twice, so it is measured from deeper in one too.</summary>
public class Checked
{
    private readonly Pool _pool;

    public Checked()
    {
        // Each benchmark has a process of its own, in which nothing has read the switch yet.
        AppContext.SetSwitch("AllocGen.Checked", true);
        _pool = new Pool();
    }

    [GlobalSetup]
    public void EnsureChecked() => new LeakScope().Dispose();

    [Benchmark]
    public void RoundTrip() => RoundTripBelow(0);

    [Benchmark]
    public void FiftyFramesDeeper() => RoundTripBelow(50);

    /// <summary>The sum keeps the recursion from becoming a loop.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int RoundTripBelow(int frames)
    {
        if (frames > 0) return RoundTripBelow(frames - 1) + 1;
        using Pool.Sample sample = _pool.Acquire();
        Workload.Write(sample.WritableSpan);
        return 0;
    }
}
