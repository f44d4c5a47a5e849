using System.Buffers;
using System.Collections.Concurrent;
using DotNetty.Buffers;
using Microsoft.Extensions.ObjectPool;

namespace AllocGen.Benchmarks;

public readonly struct ArrayPoolPeer : IPeer<Held<byte[]>>
{
    public Held<byte[]> Use() => Arrays.Write(ArrayPool<byte>.Shared.Rent(Workload.Size));

    public void GiveBack(Held<byte[]> handle) => ArrayPool<byte>.Shared.Return(handle.Value);
}

public readonly struct MemoryPoolPeer : IPeer<Held<IMemoryOwner<byte>>>
{
    public Held<IMemoryOwner<byte>> Use()
    {
        IMemoryOwner<byte> owner = MemoryPool<byte>.Shared.Rent(Workload.Size);
        Workload.Write(owner.Memory.Span);
        return new(owner);
    }

    public void GiveBack([Consumes] Held<IMemoryOwner<byte>> handle) => handle.Value.Dispose();
}

public readonly struct ObjectPoolPeer() : IPeer<Held<byte[]>>
{
    private readonly DefaultObjectPool<byte[]> _pool = new(new Policy(), Workload.Count);

    public Held<byte[]> Use() => Arrays.Write(_pool.Get());

    public void GiveBack(Held<byte[]> handle) => _pool.Return(handle.Value);

    private sealed class Policy : PooledObjectPolicy<byte[]>
    {
        public override byte[] Create() => new byte[Workload.Size];

        public override bool Return(byte[] obj) => true;
    }
}

public readonly struct QueuePeer(int count) : IPeer<Held<byte[]>>
{
    private readonly ConcurrentQueue<Held<byte[]>> _free = new(Arrays.Make(count));

    public Held<byte[]> Use() => _free.TryDequeue(out Held<byte[]> array)
        ? Arrays.Write(array.Value)
        : throw new InvalidOperationException("The scenario holds more than the queue has.");

    public void GiveBack(Held<byte[]> handle) => _free.Enqueue(handle);
}

public readonly struct SemaphorePeer(int count) : IPeer<Held<byte[]>>
{
    public SemaphoreSlim Available { get; } = new(count);

    public QueuePeer Free { get; } = new(count);

    public Held<byte[]> Use()
    {
        Available.Wait();
        return Free.Use();
    }

    public void GiveBack(Held<byte[]> handle)
    {
        Free.GiveBack(handle);
        Available.Release();
    }
}

public readonly struct DotNettyPeer : IPeer<Held<IByteBuffer>>
{
    // Its sampling leak detector would count against it.
    static DotNettyPeer() => DotNetty.Common.ResourceLeakDetector.Level = DotNetty.Common.ResourceLeakDetector.DetectionLevel.Disabled;

    public Held<IByteBuffer> Use() => new(PooledByteBufferAllocator.Default.HeapBuffer(Workload.Size).SetByte(0, 1));

    public void GiveBack(Held<IByteBuffer> handle) => handle.Value.Release();
}

public static class Arrays
{
    public static IEnumerable<Held<byte[]>> Make(int count) =>
        Enumerable.Range(0, count).Select(_ => new Held<byte[]>(new byte[Workload.Size]));

    public static Held<byte[]> Write(byte[] array)
    {
        Workload.Write(array.AsSpan());
        return new(array);
    }
}
