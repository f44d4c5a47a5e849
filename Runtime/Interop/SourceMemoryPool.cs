using System.Buffers;

namespace AllocGen;

internal sealed class SourceMemoryPool(IBufferSource source) : MemoryPool<byte>
{
    private const int DefaultSize = 4096;

    private volatile bool _disposed;

    public override int MaxBufferSize => source.MaxBufferSize;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        var max = MaxBufferSize;
        ArgumentOutOfRangeException.ThrowIfLessThan(minBufferSize, -1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minBufferSize, max);

        // Writers pass on a size hint of 0 and then count on getting some room.
        var size = minBufferSize > 0 ? minBufferSize : Math.Min(DefaultSize, max);
        return new Owner(RentedMemory.From(source, size, "A MemoryPool"));
    }

    protected override void Dispose(bool disposing) => _disposed = true;

    // Never reused, so that a late second Dispose cannot take away someone else's memory.
    private sealed class Owner(RentedMemory rented) : IMemoryOwner<byte>
    {
        public Memory<byte> Memory
        {
            get
            {
                ObjectDisposedException.ThrowIf(!rented.IsAlive, this);
                return rented.Memory;
            }
        }

        public void Dispose() => rented.Dispose();
    }
}
