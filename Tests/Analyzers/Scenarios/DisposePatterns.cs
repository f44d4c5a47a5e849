// Owners that are disposed through a virtual method, a base class of .NET's, or an interface.
static class DisposePatterns
{
    class Page(Wire wire) : IDisposable
    {
        readonly BufferRef _bytes = wire.Acquire(8);

        public ReadOnlyMemory<byte> Bytes => _bytes.Memory;

        public void Dispose() => Dispose(true);

        protected virtual void Dispose(bool disposing)
        {
            if (disposing) _bytes.Dispose();
        }
    }

    sealed class IndexedPage(Wire wire) : Page(wire)
    {
        readonly BufferRef _index = wire.Acquire(8);

        protected override void Dispose(bool disposing)
        {
            _index.Dispose();
            base.Dispose(disposing);
        }
    }

    sealed class Lease(Wire wire) : IMemoryOwner<byte>
    {
        readonly BufferRef _bytes = wire.Acquire(8);

        public Memory<byte> Memory => _bytes.WritableMemory;

        public void Dispose() => _bytes.Dispose();
    }

    sealed class RentedStream : MemoryStream
    {
        byte[]? _bytes = ArrayPool<byte>.Shared.Rent(8);

        public ReadOnlyMemory<byte> Bytes => _bytes;

        protected override void Dispose(bool disposing)
        {
            if (_bytes != null) ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = null;
            base.Dispose(disposing);
        }
    }

    class Unguarded : IDisposable
    {
        readonly byte[] _bytes = ArrayPool<byte>.Shared.Rent(8);

        public void Dispose() => Dispose(true); // warning ALG5002

        protected virtual void Dispose(bool disposing)
        {
            if (disposing) ArrayPool<byte>.Shared.Return(_bytes);
        }
    }

    class GuardedOutside : IDisposable
    {
        readonly byte[] _bytes = ArrayPool<byte>.Shared.Rent(8);
        bool _isDisposed;

        public void Dispose()
        {
            if (_isDisposed) return;
            _isDisposed = true;
            Dispose(true);
        }

        protected virtual void Dispose(bool disposing)
        {
            if (disposing) ArrayPool<byte>.Shared.Return(_bytes);
        }
    }

    class GuardedInside : IDisposable
    {
        readonly byte[] _bytes = ArrayPool<byte>.Shared.Rent(8);
        bool _isDisposed;

        public void Dispose() => Dispose(true);

        protected virtual void Dispose(bool disposing)
        {
            if (_isDisposed) return;
            if (disposing) ArrayPool<byte>.Shared.Return(_bytes);
            _isDisposed = true;
        }
    }

    public static ReadOnlyMemory<byte> OutlivesAPage(Wire wire)
    {
        using var page = new Page(wire);
        return page.Bytes; // warning ALG1003
    }

    public static int DisposesThroughTheBase(Wire wire)
    {
        using Page page = new IndexedPage(wire);
        return page.Bytes.Length;
    }

    public static Memory<byte> OutlivesALease(Wire wire)
    {
        using IMemoryOwner<byte> lease = Borrow(wire);
        return lease.Memory; // warning ALG1003
    }

    public static byte[] CopiesFromALease(Wire wire)
    {
        using IMemoryOwner<byte> lease = Borrow(wire);
        return lease.Memory.ToArray();
    }

    public static ReadOnlyMemory<byte> OutlivesAStream()
    {
        using var stream = new RentedStream();
        return stream.Bytes; // warning ALG5003
    }

    public static byte[] ClosesAStreamTwice()
    {
        using var stream = new RentedStream();
        byte[] copy = stream.Bytes.ToArray();
        stream.Close();
        return copy;
    }

    public static async Task SendsAndDisposes(Wire wire, ChannelWriter<IDisposable> queue)
    {
        using var lease = new Lease(wire);
        await queue.WriteAsync(lease); // warning ALG1008
    }

    public static async Task SendsAndWaitsForAnAnswer(Wire wire, ChannelWriter<IDisposable> queue, Task answer)
    {
        using var lease = new Lease(wire);
        await queue.WriteAsync(lease);
        await answer;
    }

    static IMemoryOwner<byte> Borrow(Wire wire) => new Lease(wire);
}
