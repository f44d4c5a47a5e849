namespace AllocGen.Benchmarks;

[SamplePool(Count = Workload.Count, Size = Workload.Size)]
public sealed partial class Pool;

[SamplePool(Count = Workload.Count, Size = Workload.Size, Alignment = 64, Prefix = 16, Header = typeof(MediaHeader))]
public sealed partial class HeaderPool;

[SamplePool(Count = Workload.Count, Size = Workload.Size, ThreadSafe = false)]
public sealed partial class SingleThreadedPool;

[SamplePool(Count = Workload.Count, Size = Workload.Size / sizeof(float), Element = typeof(float))]
public sealed partial class FloatPool;

[BufferManager]
public sealed partial class Manager;

[Arena]
public sealed partial class Scratch;

public readonly struct PoolPeer(Pool pool) : IPeer<Pool.Sample>
{
    public Pool.Sample Use()
    {
        Pool.Sample sample = pool.Acquire();
        Workload.Write(sample.WritableSpan);
        return sample;
    }

    public void GiveBack([Consumes] Pool.Sample handle) => handle.Release();
}

public readonly struct ManagerPeer(Manager manager) : IPeer<Manager.Sample>
{
    public Manager.Sample Use()
    {
        Manager.Sample sample = manager.Acquire(Workload.Size);
        Workload.Write(sample.WritableSpan);
        return sample;
    }

    public void GiveBack([Consumes] Manager.Sample handle) => handle.Release();
}
