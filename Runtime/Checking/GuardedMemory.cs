using System.Buffers;
using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>Stands between a <see cref="Memory{T}"/> and its bytes, and refuses every way to them once their lifetime has ended.</summary>
internal sealed class GuardedMemory(Lifetime lifetime, Memory<byte> bytes) : MemoryManager<byte>
{
    public Memory<byte> Whole => CreateMemory(bytes.Length);

    public override Span<byte> GetSpan()
    {
        lifetime.ThrowIfEnded();
        return bytes.Span;
    }

    public override unsafe MemoryHandle Pin(int elementIndex = 0)
    {
        var pinning = new Pinning(lifetime);
        lifetime.AddPin();
        try
        {
            pinning.Inner = bytes[elementIndex..].Pin();
        }
        catch
        {
            pinning.Unpin();
            throw;
        }

        return new MemoryHandle(pinning.Inner.Pointer, pinnable: pinning);
    }

    /// <summary>Never called: each handle leads to a <see cref="Pinning"/> of its own.</summary>
    public override void Unpin()
    {
    }

    protected override bool TryGetArray(out ArraySegment<byte> segment)
    {
        lifetime.ThrowIfEnded();
        return MemoryMarshal.TryGetArray(bytes, out segment);
    }

    protected override void Dispose(bool disposing)
    {
    }

    /// <summary>One pin, which counts once although copies of its handle are disposed.</summary>
    private sealed class Pinning(Lifetime lifetime) : IPinnable
    {
        public MemoryHandle Inner;
        private int _undone;

        public MemoryHandle Pin(int elementIndex) => throw new NotSupportedException("A pin cannot be pinned. Pin the Memory instead.");

        public void Unpin()
        {
            if (Interlocked.Exchange(ref _undone, 1) != 0) return;
            try
            {
                Inner.Dispose();
            }
            finally
            {
                lifetime.RemovePin();
            }
        }
    }
}
