using System.Runtime.CompilerServices;
using DotNetty.Buffers;

namespace AllocGen.Benchmarks;

/// <summary>Each operation is a call of its own, as in an application, so the JIT cannot hoist a thread-local lookup out of the loop.</summary>
public class OneThread
{
    private readonly Pool _pool = new();
    private readonly HeaderPool _headerPool = new();
    private readonly SingleThreadedPool _singleThreaded = new();
    private readonly Manager _manager = new();
    private readonly ObjectPoolPeer _objectPool = new();
    private readonly QueuePeer _queue = new(Workload.Count);
    private readonly SemaphorePeer _semaphore = new(Workload.Count);
    private readonly IByteBuffer _nettyBuffer = new DotNettyPeer().Use().Value;
    private readonly BufferRef _buffer = new Pool().Acquire();
    private long _word;

    [GlobalCleanup]
    public void ReleaseBuffer() => _buffer.Release();

    [Benchmark]
    public void TwoCas()
    {
        Interlocked.CompareExchange(ref _word, 1, 0);
        Interlocked.CompareExchange(ref _word, 0, 1);
    }

    [Benchmark]
    public void AllocGen()
    {
        Pool.Sample sample = _pool.Acquire();
        sample.WritableSpan[0] = 1;
        sample.Release();
    }

    [Benchmark]
    public void AllocGenWithHeader()
    {
        using HeaderPool.Sample sample = _headerPool.Acquire();
        sample.WritableSpan[0] = 1;
    }

    [Benchmark]
    public void AllocGenSingleThreaded()
    {
        SingleThreadedPool.Sample sample = _singleThreaded.Acquire();
        sample.WritableSpan[0] = 1;
        sample.Release();
    }

    [Benchmark]
    public void AllocGenManager()
    {
        Manager.Sample sample = _manager.Acquire(Workload.Size);
        sample.WritableSpan[0] = 1;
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

    [Benchmark]
    public void AllocGenShare() => _buffer.Share(16, 64).Release();

    [Benchmark]
    public void DotNettySlice() => _nettyBuffer.RetainedSlice(16, 64).Release();

    [Benchmark]
    public void AllocGenMap() => _buffer.MapRead().Unmap();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RoundTrip<TPeer, THandle>(TPeer peer) where TPeer : struct, IPeer<THandle> where THandle : struct => peer.GiveBack(peer.Use());
}
