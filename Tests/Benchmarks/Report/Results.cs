using BenchmarkDotNet.Reports;

namespace AllocGen.Benchmarks;

public sealed record Result(string Name, double Nanoseconds, long Bytes);

/// <summary>AllocGen beside its rivals in one scenario. The ratio is to the fastest of them.</summary>
public sealed record Comparison(string Scenario, Result Ours, Result[] Rivals, double? Target)
{
    public double Ratio => Ours.Nanoseconds / Rivals[0].Nanoseconds;
}

/// <summary>Pairs the times of one run with what each is measured against.</summary>
public sealed class Results(IEnumerable<BenchmarkReport> reports)
{
    private static readonly string[] s_peers = ["ArrayPool", "MemoryPool", "ObjectPool", "ConcurrentQueue", "SemaphoreSlim", "DotNetty"];
    private static readonly Type[] s_twoThreaded = [typeof(TwoThreads), typeof(CrossThread), typeof(Backpressure)];

    private readonly Dictionary<(Type, string), Result> _results = reports.ToDictionary(
        report => (report.BenchmarkCase.Descriptor.Type, NameOf(report)),
        report => new Result(NameOf(report), TimeOf(report), report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) ?? 0));

    public IEnumerable<Comparison> AgainstPeers =>
    [
        Compare<OneThread>("Acquire, write, release", "AllocGen", 1.0, s_peers),
        Compare<OneThread>("The same, against two bare CAS", "AllocGen", 1.25, "TwoCas"),
        Compare<OneThread>("The same, with a header and `using`", "AllocGenWithHeader", null, "ArrayPool"),
        Compare<OneThread>("The same, `ThreadSafe = false`", "AllocGenSingleThreaded", 0.5, "ArrayPool"),
        Compare<OneThread>("The same, buffer manager", "AllocGenManager", 1.0, "MemoryPool"),
        Compare<ThirtyTwoHeld>("32 held at once", "AllocGen", 1.0, s_peers),
        Compare<TwoThreads>("Two threads, 8 held each", "AllocGen", 0.25, s_peers),
        Compare<CrossThread>("One thread acquires, another releases", "AllocGen", 1.0, s_peers),
        Compare<OneThread>("Share and release", "AllocGenShare", 0.75, "DotNettySlice"),
        Compare<OneThread>("Map and unmap", "AllocGenMap", 1.5, "TwoCas"),
        Compare<Arenas>("Arena, 24 to 55 bytes", "AllocGen", 0.5, "PipelinesSocketsUnofficial"),
        Compare<Backpressure>("Pool of 8, blocking producer", "AllocGen", 1.0, "SemaphoreSlim", "BoundedChannel"),
        Compare<Backpressure>("Pool of 8, async producer", "AllocGenAsync", 1.0, "SemaphoreSlimAsync", "BoundedChannelAsync"),
    ];

    public IEnumerable<Comparison> AgainstSmallPool =>
    [
        Compare<PoolSize>("100,000 samples, all free", "AllFree of 100000", null, "AllFree of 16"),
        Compare<PoolSize>("100,000 samples, one free", "OneFree of 100000", null, "OneFree of 16"),
        Compare<PoolSize>("100,000 samples, none free", "NoneFree of 100000", null, "NoneFree of 16"),
    ];

    // Other load only ever slows one thread down. With two it can also speed them up, by keeping them from running at once.
    private static double TimeOf(BenchmarkReport report) =>
        s_twoThreaded.Contains(report.BenchmarkCase.Descriptor.Type) ? report.ResultStatistics!.Median : report.ResultStatistics!.Q1;

    private static string NameOf(BenchmarkReport report) =>
        report.BenchmarkCase.Descriptor.WorkloadMethod.Name + string.Concat(report.BenchmarkCase.Parameters.Items.Select(parameter => $" of {parameter.Value}"));

    private Comparison Compare<TScenario>(string scenario, string ours, double? target, params string[] rivals) =>
        new(scenario, _results[(typeof(TScenario), ours)], [.. rivals.Select(rival => _results[(typeof(TScenario), rival)]).OrderBy(rival => rival.Nanoseconds)], target);
}
