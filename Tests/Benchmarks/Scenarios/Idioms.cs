using System.Buffers;
using System.Runtime.CompilerServices;

namespace AllocGen.Benchmarks;

/// <summary>Round trips as the manual writes them, each beside what a program would otherwise do.</summary>
public class Idioms
{
    private readonly Pool _pool = new();
    private readonly HeaderPool _headerPool = new();
    private readonly Manager _manager = new();
    private readonly MemoryPool<byte> _rentals = new Manager().AsMemoryPool();

    // A pool's rivals get a constant size, as it has. A manager's get this field, as it does.
    private readonly int _size = Workload.Size;

    // The counted array escapes here, as it would to its other owners.
    private Counted? _published;

    [Benchmark]
    public void AllocGenHeader()
    {
        using HeaderPool.Sample sample = _headerPool.Acquire();
        sample.WritableHeader.MediaStart = 1;
        Workload.Write(sample.WritableSpan);
    }

    [Benchmark]
    public void ArrayPoolInFinally()
    {
        byte[] array = Rent(Workload.Size);
        try
        {
            Workload.Write(array.AsSpan());
        }
        finally
        {
            Return(array);
        }
    }

    [Benchmark]
    public void AllocGenManagerMemory()
    {
        using Manager.Sample sample = _manager.Acquire(_size);
        Workload.Write(sample.WritableMemory);
    }

    [Benchmark]
    public void ArrayPoolAsMemory()
    {
        byte[] array = Rent(_size);
        try
        {
            Workload.Write(array.AsMemory(0, _size));
        }
        finally
        {
            Return(array);
        }
    }

    [Benchmark]
    public void AllocGenMove()
    {
        using Pool.Sample sample = _pool.Acquire();
        Workload.Write(sample.WritableSpan);
        sample.Move().Release();
    }

    [Benchmark]
    public void AllocGenMapWrite()
    {
        Pool.Sample sample = _pool.Acquire();
        WriteMap map = sample.MapWrite();
        Workload.Write(map.Span);
        map.Unmap();
        sample.Release();
    }

    [Benchmark]
    public void ArrayPool()
    {
        byte[] array = Rent(Workload.Size);
        Workload.Write(array.AsSpan());
        Return(array);
    }

    [Benchmark]
    public void AllocGenFanOut()
    {
        Pool.Sample sample = _pool.Acquire();
        Workload.Write(sample.WritableSpan);
        Pool.Sample second = sample.AddRef(), third = sample.AddRef();
        sample.Release();
        second.Release();
        third.Release();
    }

    [Benchmark]
    public void CountedArray()
    {
        Counted counted = _published = new Counted(Rent(Workload.Size));
        Workload.Write(counted.Array.AsSpan());
        counted.AddRef();
        counted.AddRef();
        counted.Release();
        counted.Release();
        _published.Release();
    }

    [Benchmark]
    public void AllocGenRental() => RentFrom(_rentals);

    [Benchmark]
    public void MemoryPool() => RentFrom(MemoryPool<byte>.Shared);

    // Through these the JIT inlines ArrayPool's own code, which nearly halves its time. It does not for every caller.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte[] Rent(int size) => ArrayPool<byte>.Shared.Rent(size);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Return(byte[] array) => ArrayPool<byte>.Shared.Return(array);

    private void RentFrom(MemoryPool<byte> pool)
    {
        using IMemoryOwner<byte> owner = pool.Rent(_size);
        Workload.Write(owner.Memory);
    }

    /// <summary>The least that shares an array: one count, and no check of any kind.</summary>
    private sealed class Counted(byte[] array)
    {
        private int _references = 1;

        public byte[] Array => array;

        public void AddRef() => Interlocked.Increment(ref _references);

        public void Release()
        {
            if (Interlocked.Decrement(ref _references) == 0) Return(array);
        }
    }
}
