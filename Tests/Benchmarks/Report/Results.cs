using BenchmarkDotNet.Reports;

namespace AllocGen.Benchmarks;

/// <summary>One benchmark's time in each run, and its GC bytes per operation.</summary>
public sealed record Result(string Name, double[] Times, long Bytes)
{
    public double Nanoseconds => Results.Median(Times);
}

/// <summary>AllocGen beside its rivals in one scenario, with the fastest rival first.</summary>
public sealed record Comparison(string Scenario, Result Ours, Result[] Rivals)
{
    /// <summary>For each run, AllocGen's time over that of the fastest rival in that run.</summary>
    public double[] Ratios => [.. Ours.Times.Select((time, run) => time / Rivals.Min(rival => rival.Times[run]))];

    public double Ratio => Results.Median(Ratios);

    /// <summary>Whether the difference is too small to trust.</summary>
    public bool IsTie => Math.Abs(Ratio - 1) <= 0.05;

    /// <summary>Whether the runs disagree on the winner.</summary>
    public bool IsUnclear => Ratios.Min() <= 1 && Ratios.Max() >= 1;
}

/// <summary>Pairs the times with what each is measured against.</summary>
public sealed class Results(IEnumerable<BenchmarkReport> reports)
{
    public const int Runs = 3;

    private static readonly string[] s_peers = ["ArrayPool", "MemoryPool", "ObjectPool", "ConcurrentQueue", "SemaphoreSlim", "DotNetty"];
    private static readonly string[] s_writers = ["Toolkit", "Nerdbank", "RecyclableMemoryStream"];

    private readonly Dictionary<(Type, string), Result> _results = reports
        .OrderBy(report => report.BenchmarkCase.Job.Id, StringComparer.Ordinal)
        .GroupBy(report => (report.BenchmarkCase.Descriptor.Type, Name: NameOf(report)))
        .ToDictionary(runs => runs.Key, runs => new Result(
            runs.Key.Name,
            [.. runs.Select(report => report.ResultStatistics!.Median)],
            (long)Median([.. runs.Select(report => (double)(report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) ?? 0))])));

    public IEnumerable<Comparison> AgainstPeers =>
    [
        Compare<OneThread>("Acquire, write, release", "AllocGen", s_peers),
        Compare<OneThread>("The same, `ThreadSafe = false`", "AllocGenSingleThreaded", "ArrayPool"),
        Compare<Idioms>("`using`, a header field and `WritableSpan`", "AllocGenHeader", "ArrayPoolInFinally"),
        Compare<Idioms>("Manager, `using`, `WritableMemory`", "AllocGenManagerMemory", "ArrayPoolAsMemory"),
        Compare<Idioms>("`using`, write, `Move`, release", "AllocGenMove", "ArrayPool"),
        Compare<Idioms>("Acquire, `MapWrite`, unmap, release", "AllocGenMapWrite", "ArrayPool"),
        Compare<Idioms>("Acquire, two `AddRef`, three releases", "AllocGenFanOut", "CountedArray"),
        Compare<Idioms>("Rent from `AsMemoryPool`", "AllocGenRental", "MemoryPool"),
        Compare<HeldBuffer>("`Share` and release", "AllocGenShare", "DotNettySlice"),
        Compare<Writers>("A fresh writer, 64 KiB in 512-byte pieces", "AllocGen", s_writers),
        Compare<Writers>("The same, with `Detach`", "AllocGenDetach", s_writers),
        Compare<MixedSizes>("Manager, 16 held of 64 B to 64 KiB", "AllocGen", "ArrayPool"),
        Compare<ThirtyTwoHeld>("32 held at once", "AllocGen", s_peers),
        Compare<TwoThreads>("Two threads, 8 held each", "AllocGen", s_peers),
        Compare<CrossThread>("One thread acquires, another releases", "AllocGen", s_peers),
        Compare<Arenas>("Arena, 24 to 55 bytes", "AllocGen", "PipelinesSocketsUnofficial"),
        Compare<Backpressure>("Pool of 8, blocking producer", "AllocGen", "SemaphoreSlim", "BoundedChannel"),
        Compare<Backpressure>("Pool of 8, async producer", "AllocGenAsync", "SemaphoreSlimAsync", "BoundedChannelAsync"),
    ];

    public IEnumerable<Comparison> AgainstItself =>
    [
        Compare<OneThread>("A pool of `float`", "AllocGenTyped", "AllocGen"),
        Compare<HeldBuffer>("`WritableSpan` after a share has ended", "WriteOnceShared", "WriteNeverShared"),
        Compare<HeldBuffer>("`MapRead` and unmap, shared", "MapShared", "MapUnshared"),
        Compare<CrossThread>("Across threads, on a manager", "AllocGenManager", "AllocGen"),
        Compare<PoolSize>("100,000 samples, all free", "AllFree of 100000", "AllFree of 16"),
        Compare<PoolSize>("100,000 samples, one free", "OneFree of 100000", "OneFree of 16"),
        Compare<PoolSize>("100,000 samples, none free", "NoneFree of 100000", "NoneFree of 16"),
    ];

    public IEnumerable<Result> InCheckedMode =>
    [
        _results[(typeof(Checked), nameof(Checked.RoundTrip))] with { Name = "From a shallow stack" },
        _results[(typeof(Checked), nameof(Checked.FiftyFramesDeeper))] with { Name = "From 50 frames deeper" },
    ];

    public static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);

    private static string NameOf(BenchmarkReport report) => report.BenchmarkCase.Descriptor.WorkloadMethod.Name +
        string.Concat(report.BenchmarkCase.Parameters.Items.Select(parameter => $" of {parameter.Value}"));

    private Comparison Compare<TScenario>(string scenario, string ours, params string[] rivals) => new(
        scenario,
        _results[(typeof(TScenario), ours)],
        [.. rivals.Select(rival => _results[(typeof(TScenario), rival)]).OrderBy(rival => rival.Nanoseconds)]);
}
