using System.Buffers;
using DotNetty.Buffers;

namespace AllocGen.Benchmarks;

/// <summary>A scenario that every thread-safe peer runs alike.</summary>
public abstract class EveryPeer
{
    protected const int Operations = 1 << 17;

    private readonly PoolPeer _pool = new(new Pool());
    private readonly ObjectPoolPeer _objectPool = new();
    private readonly QueuePeer _queue = new(Workload.Count);
    private readonly SemaphorePeer _semaphore = new(Workload.Count);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void AllocGen() => Run<PoolPeer, Pool.Sample>(_pool);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void ArrayPool() => Run<ArrayPoolPeer, Held<byte[]>>(default);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void MemoryPool() => Run<MemoryPoolPeer, Held<IMemoryOwner<byte>>>(default);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void ObjectPool() => Run<ObjectPoolPeer, Held<byte[]>>(_objectPool);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void ConcurrentQueue() => Run<QueuePeer, Held<byte[]>>(_queue);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void SemaphoreSlim() => Run<SemaphorePeer, Held<byte[]>>(_semaphore);

    [Benchmark(OperationsPerInvoke = Operations)]
    public void DotNetty() => Run<DotNettyPeer, Held<IByteBuffer>>(default);

    protected abstract void Run<TPeer, THandle>(TPeer peer) where TPeer : struct, IPeer<THandle> where THandle : struct;

    protected static void Fill<TPeer, THandle>(TPeer peer, THandle[] batch) where TPeer : struct, IPeer<THandle> where THandle : struct
    {
        for (int i = 0; i < batch.Length; i++) batch[i] = peer.Use();
    }

    protected static void Empty<TPeer, THandle>(TPeer peer, THandle[] batch) where TPeer : struct, IPeer<THandle> where THandle : struct
    {
        foreach (THandle handle in batch) peer.GiveBack(handle);
    }

    protected static void Hold<TPeer, THandle>(TPeer peer, int held, int operations) where TPeer : struct, IPeer<THandle>
        where THandle : struct
    {
        var batch = new THandle[held];
        for (int done = 0; done < operations; done += held)
        {
            Fill(peer, batch);
            Empty(peer, batch);
        }
    }
}

public class ThirtyTwoHeld : EveryPeer
{
    protected override void Run<TPeer, THandle>(TPeer peer) => Hold<TPeer, THandle>(peer, 32, Operations);
}

public class TwoThreads : EveryPeer
{
    private readonly Partner _partner = new();

    protected override void Run<TPeer, THandle>(TPeer peer) =>
        _partner.RunBeside(() => Hold<TPeer, THandle>(peer, 8, Operations / 2), () => Hold<TPeer, THandle>(peer, 8, Operations / 2));
}

/// <summary>One thread fills batches of 32 and the other empties them, with up to four on their way.</summary>
public class CrossThread : EveryPeer
{
    private const int Batches = Operations / 32;

    private readonly Partner _partner = new();
    private readonly ManagerPeer _manager = new(new Manager());

    [Benchmark(OperationsPerInvoke = Operations)]
    public void AllocGenManager() => Run<ManagerPeer, Manager.Sample>(_manager);

    protected override void Run<TPeer, THandle>(TPeer peer)
    {
        var conveyor = new Conveyor<THandle[]>([new THandle[32], new THandle[32], new THandle[32], new THandle[32]]);
        _partner.RunBeside(
            () =>
            {
                for (int i = 0; i < Batches; i++)
                {
                    Fill(peer, conveyor.NextToFill());
                    conveyor.Filled();
                }
            },
            () =>
            {
                for (int i = 0; i < Batches; i++)
                {
                    Empty(peer, conveyor.NextToEmpty());
                    conveyor.Emptied();
                }
            });
    }
}
