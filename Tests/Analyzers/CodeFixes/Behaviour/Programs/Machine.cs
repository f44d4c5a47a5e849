global using System.Buffers;
global using System.Text;
global using System.Threading.Channels;
global using static Machine;

/// <summary>What the programs share: pools that spoil what comes back to them, and count what does not.</summary>
public static class Machine
{
    public static readonly Scrubbed Buffers = new();
    public static readonly ArrayPool<byte> Arrays = new StrictArrayPool();
    public static readonly MemoryPool<byte> Memories = new StrictMemoryPool();

    public static int CountLeaks() => (int)Buffers.OutstandingCount + ((StrictArrayPool)Arrays).Rented.Count;

    public static BufferRef Filled(byte value)
    {
        using var buffer = Buffers.Acquire(4);
        buffer.WritableSpan.Fill(value);
        return buffer.Move();
    }

    public static void Expect(long expected, long actual)
    {
        if (expected != actual) throw new InvalidOperationException($"Expected {expected}, but got {actual}.");
    }

    /// <summary>A new array is zero and too long, as the shared pool's are. One that came back is rented out again.</summary>
    private sealed class StrictArrayPool : ArrayPool<byte>
    {
        private readonly Stack<byte[]> _free = new();

        public HashSet<byte[]> Rented { get; } = [];

        public override byte[] Rent(int minimumLength)
        {
            byte[] array = _free.TryPop(out byte[]? free) ? free : new byte[64];
            Rented.Add(array);
            return array;
        }

        public override void Return(byte[] array, bool clearArray = false)
        {
            if (!Rented.Remove(array)) throw new InvalidOperationException("That array is not rented.");
            Array.Fill(array, clearArray ? (byte)0 : (byte)0xDD);
            _free.Push(array);
        }
    }

    private sealed class StrictMemoryPool : MemoryPool<byte>
    {
        public override int MaxBufferSize => 64;

        public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => new Owner();

        protected override void Dispose(bool disposing) { }
    }

    private sealed class Owner : IMemoryOwner<byte>
    {
        private byte[]? _array = Arrays.Rent(64);

        public Memory<byte> Memory => _array ?? throw new ObjectDisposedException(nameof(Owner));

        public void Dispose()
        {
            if (Interlocked.Exchange(ref _array, null) is { } array) Arrays.Return(array);
        }
    }
}

[BufferManager(Zero = Zeroing.OnRelease)]
public sealed partial class Scrubbed;

[Arena]
public sealed partial class Nodes;

/// <summary>Holds the bytes of each write until it is flushed, as a slow device does.</summary>
public sealed class SlowStream : MemoryStream
{
    private readonly TaskCompletionSource _flushed = new();
    private Task _write = Task.CompletedTask;

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken token = default) => new(_write = Later(buffer));

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken token) =>
        _write = Later(buffer.AsMemory(offset, count));

    public async Task<byte> FirstByteAsync()
    {
        _flushed.SetResult();
        await _write;
        return ToArray()[0];
    }

    private async Task Later(ReadOnlyMemory<byte> bytes)
    {
        await _flushed.Task;
        Write(bytes.Span);
    }
}
