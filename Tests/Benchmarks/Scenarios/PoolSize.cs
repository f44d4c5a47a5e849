namespace AllocGen.Benchmarks;

/// <summary>The same operations in a small pool and a large one.</summary>
public class PoolSize
{
    private readonly List<Pool.Sample> _held = [];
    private PoolPeer _allFree;
    private PoolPeer _oneFree;
    private Pool _noneFree = null!;

    [Params(16, 100_000)]
    public int Count { get; set; }

    [GlobalSetup]
    public void Create()
    {
        _allFree = new(Leaving(Count));
        _oneFree = new(Leaving(1));
        _noneFree = Leaving(0);
    }

    [GlobalCleanup]
    public void ReleaseHeld()
    {
        foreach (Pool.Sample sample in _held) sample.Release();
    }

    [Benchmark]
    public void AllFree() => _allFree.GiveBack(_allFree.Use());

    [Benchmark]
    public void OneFree() => _oneFree.GiveBack(_oneFree.Use());

    [Benchmark]
    public void NoneFree()
    {
        if (_noneFree.TryAcquire(out Pool.Sample sample)) sample.Release();
    }

    private Pool Leaving(int free)
    {
        var pool = new Pool(new PoolProperties(Count, Workload.Size));
        for (int i = free; i < Count; i++) _held.Add(pool.Acquire());
        return pool;
    }
}
