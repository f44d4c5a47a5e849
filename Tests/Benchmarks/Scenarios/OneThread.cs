using System.Runtime.CompilerServices;
using DotNetty.Buffers;

namespace AllocGen.Benchmarks;

/// <summary>
/// Each operation is a call of its own, as in an application, so the JIT cannot hoist a thread-local lookup out of the loop.
/// </summary>
public class OneThread
{
    private readonly Pool _pool = new();
    private readonly FloatPool _floats = new();
    private readonly SingleThreadedPool _singleThreaded = new();
    private readonly ObjectPoolPeer _objectPool = new();
    private readonly QueuePeer _queue = new(Workload.Count);
    private readonly SemaphorePeer _semaphore = new(Workload.Count);

    [Benchmark]
    public void AllocGen()
    {
        Pool.Sample sample = _pool.Acquire();
        Workload.Write(sample.WritableSpan);
        sample.Release();
    }

    [Benchmark]
    public void AllocGenTyped()
    {
        FloatPool.Sample sample = _floats.Acquire();
        Workload.Write(sample.WritableSpan);
        sample.Release();
    }

    [Benchmark]
    public void AllocGenSingleThreaded()
    {
        SingleThreadedPool.Sample sample = _singleThreaded.Acquire();
        Workload.Write(sample.WritableSpan);
        sample.Release();
    }

    [Benchmark]
    public void ArrayPool() => RoundTrip<ArrayPoolPeer, Held<byte[]>>(default);

    [Benchmark]
    public void MemoryPool() => RoundTrip<MemoryPoolPeer, Held<System.Buffers.IMemoryOwner<byte>>>(default);

    [Benchmark]
    public void ObjectPool() => RoundTrip<ObjectPoolPeer, Held<byte[]>>(_objectPool);

    [Benchmark]
    public void ConcurrentQueue() => RoundTrip<QueuePeer, Held<byte[]>>(_queue);

    [Benchmark]
    public void SemaphoreSlim() => RoundTrip<SemaphorePeer, Held<byte[]>>(_semaphore);

    [Benchmark]
    public void DotNetty() => RoundTrip<DotNettyPeer, Held<IByteBuffer>>(default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RoundTrip<TPeer, THandle>(TPeer peer) where TPeer : struct, IPeer<THandle> where THandle : struct =>
        peer.GiveBack(peer.Use());
}
