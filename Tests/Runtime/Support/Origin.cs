using System.Buffers;

namespace AllocGen.Tests.Support;

public enum OriginKind
{
    Pool, SingleThreadedPool, GuardedPool, ObservedPool, NativePool, Manager, Allocator, WrappedArray,
    WrappedManager, DevicePool, DeviceManager
}

/// <summary>One of the places that a reference can come from. Disposing it asserts that every buffer came back.</summary>
internal sealed class Origin : IDisposable
{
    public const int Size = 64;

    private readonly ProbeAllocator _allocator;
    private readonly OriginKind _kind;
    private readonly IBufferSource? _source;
    private int _wrapped;

    public Origin(OriginKind kind)
    {
        _kind = kind;
        _allocator = new ProbeAllocator(mapOnly: kind >= OriginKind.DevicePool);
        _source = kind switch
        {
            OriginKind.Pool or OriginKind.ObservedPool => new Frames(),
            OriginKind.SingleThreadedPool => new LocalFrames(),
            OriginKind.GuardedPool => new GuardedFrames(),
            OriginKind.NativePool => new Frames(Allocator.NativeMemory),
            OriginKind.DevicePool => new Frames(_allocator),
            OriginKind.Manager => new Messages(),
            OriginKind.DeviceManager => new Messages(_allocator),
            _ => null,
        };
        if (kind == OriginKind.ObservedPool) ((SamplePool)_source!).SampleReturned += (_, _) => { };
    }

    public static TheoryData<OriginKind> All => [.. Enum.GetValues<OriginKind>()];

    public static TheoryData<OriginKind> Addressable => [.. Enum.GetValues<OriginKind>().Where(kind => kind < OriginKind.DevicePool)];

    /// <summary>Those with an alignment of 32, a prefix of 8 and a padding of 4.</summary>
    public static TheoryData<OriginKind> Padded =>
        [.. Enum.GetValues<OriginKind>().Except([OriginKind.WrappedArray, OriginKind.WrappedManager])];

    public static TheoryData<OriginKind> WithHeader =>
        [.. Enum.GetValues<OriginKind>().Where(kind => kind is < OriginKind.Allocator or >= OriginKind.DevicePool)];

    public int Outstanding => _source switch
    {
        SamplePool pool => pool.OutstandingCount,
        BufferManager manager => manager.OutstandingCount,
        _ => _allocator.LiveBlocks + _wrapped,
    };

    /// <summary>A buffer whose bytes count up from 0.</summary>
    public BufferRef Acquire(int size = Size)
    {
        BufferRef buffer = AcquireUnwritten(size);
        Bytes.Number(buffer);
        return buffer;
    }

    /// <summary>A buffer that has never been mapped, which keeps it on the fast paths.</summary>
    public BufferRef AcquireUnwritten(int size = Size)
    {
        if (_source is not null)
        {
            return _source.TryAcquire(size, out BufferRef buffer) ? buffer : throw new InvalidOperationException($"{_source} refused.");
        }

        if (_kind == OriginKind.Allocator) return _allocator.Allocate(size, new() { Alignment = 32, Prefix = 8, Padding = 4 });
        _wrapped++;
        return BufferRef.Wrap(_kind == OriginKind.WrappedArray ? new byte[size + 3].AsMemory(3) : new OpaqueMemory(size).Memory,
            () => _wrapped--);
    }

    public void Dispose()
    {
        Assert.Equal(0, Outstanding);
        (_source as IDisposable)?.Dispose();
        Assert.Equal(0, _allocator.LiveBlocks);
    }

    /// <summary>Memory that does not reveal its array.</summary>
    private sealed class OpaqueMemory(int size) : MemoryManager<byte>
    {
        private readonly byte[] _bytes = new byte[size];

        public override Span<byte> GetSpan() => _bytes;

        public override MemoryHandle Pin(int elementIndex = 0) => _bytes.AsMemory(elementIndex).Pin();

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
