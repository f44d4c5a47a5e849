namespace AllocGen.Benchmarks;

[SamplePool(Count = Workload.Count, Size = Workload.Size)]
public sealed partial class Pool;

[SamplePool(Count = Workload.Count, Size = Workload.Size, Alignment = 64, Prefix = 16, Header = typeof(MediaHeader))]
public sealed partial class HeaderPool;

[SamplePool(Count = Workload.Count, Size = Workload.Size, ThreadSafe = false)]
public sealed partial class SingleThreadedPool;

[BufferManager]
public sealed partial class Manager;

[Arena]
public sealed partial class Scratch;

public readonly struct PoolPeer(Pool pool) : IPeer<Pool.Sample>
{
    public Pool.Sample Use()
    {
        Pool.Sample sample = pool.Acquire();
        sample.WritableSpan[0] = 1;
        return sample;
    }

    public void GiveBack([Consumes] Pool.Sample handle) => handle.Release();
}
