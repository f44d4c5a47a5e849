using System.Buffers;
using System.Diagnostics;

namespace AllocGen;

/// <summary>A message of any length, made of references to buffers. Disposing it, on any thread, releases them.</summary>
/// <remarks>Several threads may read and share a sequence at once, while none appends to it or disposes it.</remarks>
[DebuggerDisplay("{ToString(),nq}")]
[DebuggerTypeProxy(typeof(DebugView))]
public sealed class BufferSequence : IDisposable
{
    // No segment is empty, and each one's memory is exactly its reference's window.
    private BufferSegment? _first;
    private BufferSegment? _last;

    // Set by exchange, so that of two threads that dispose, one releases.
    private int _disposed;

    /// <summary>Makes an empty sequence.</summary>
    public BufferSequence()
    {
    }

    /// <summary>The number of bytes.</summary>
    public long Length
    {
        get
        {
            ThrowIfDisposed();
            return _last?.End ?? 0;
        }
    }

    /// <summary>The bytes, in place. They are good until the sequence is disposed.</summary>
    public ReadOnlySequence<byte> Bytes
    {
        get
        {
            ThrowIfDisposed();
            return _first is null ? ReadOnlySequence<byte>.Empty : new(_first, 0, _last!, _last!.Memory.Length);
        }
    }

    internal bool IsDisposed => Volatile.Read(ref _disposed) != 0;

    /// <summary>Adds a reference's window to the end, without copying.</summary>
    /// <param name="buffer">The reference, which ends here even if the call throws. To go on using it, pass its <c>AddRef()</c>.</param>
    public void Append([Consumes] BufferRef buffer)
    {
        using (buffer)
        {
            ThrowIfDisposed();
            if (buffer.Length == 0) return;

            if (_last is { } last && last.Buffer.IsAdjacentTo(buffer))
            {
                Replace(last, last.Buffer.Concat(buffer));
                return;
            }

            var segment = BufferSegment.Rent();
            Replace(segment, Addressable.ForReading(buffer.Move()));
            Add(segment);
        }
    }

    /// <summary>Makes a sequence of part of this one, without copying.</summary>
    /// <param name="offset">Where the part starts.</param>
    /// <param name="length">The bytes in the part.</param>
    /// <returns>A sequence with references of its own, which must be disposed in its turn.</returns>
    public BufferSequence Share(long offset, long length)
    {
        long total = Length;
        if (offset < 0 || offset > total) throw Outside(nameof(offset), offset);
        if (length < 0 || length > total - offset) throw Outside(nameof(length), length);

        var part = new BufferSequence();
        try
        {
            long end = offset + length;
            for (BufferSegment? segment = _first; segment is not null && segment.RunningIndex < end; segment = segment.Next)
            {
                long from = Math.Max(offset, segment.RunningIndex), to = Math.Min(end, segment.End);
                if (from < to) part.Add(segment.Share((int)(from - segment.RunningIndex), (int)(to - from)));
            }

            return part;
        }
        catch
        {
            part.Dispose();
            throw;
        }

        ArgumentOutOfRangeException Outside(string parameter, long value) => new(parameter, value,
            $"A BufferSequence of {total} bytes has no {length} bytes at offset {offset}. Keep within its Length.");
    }

    /// <summary>Gives the bytes as one buffer: a share if they lie in one, and otherwise a copy.</summary>
    /// <param name="source">Where a copy comes from.</param>
    /// <returns>A reference that must be released in its turn.</returns>
    /// <exception cref="BufferException">Exhausted: the source refused a buffer for the copy.</exception>
    public BufferRef ToBuffer(IBufferSource source)
    {
        ArgumentNullException.ThrowIfNull(source);
        long length = Length;
        if (_first is null) return BufferRef.Empty;
        if (_first == _last) return _first.Buffer.AddRef();

        if (length > int.MaxValue || !source.TryAcquire((int)length, out BufferRef copy))
        {
            throw Addressable.Refused(source, length, nameof(BufferSequence));
        }

        try
        {
            Addressable.CheckLength(copy, source, (int)length, nameof(BufferSequence));
            copy.SetLength((int)length);
            bool isMapOnly = copy.Locate(out _).IsMapOnly;
            using (WriteMap map = isMapOnly ? copy.MapReadWrite() : default) Bytes.CopyTo(isMapOnly ? map.Span : copy.WritableSpan);
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    /// <summary>Opens a read-only, seekable stream over the bytes that the sequence has now, without copying.</summary>
    /// <returns>A stream that holds references of its own until it is disposed.</returns>
    public Stream AsStream() => new SequenceStream(this);

    /// <summary>Releases every reference. A second call is harmless.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) != 0) return;
        BufferSegment? first = _first;
        (_first, _last) = (null, null);
        BufferSegment.ReleaseAll(first);
    }

    /// <summary>Describes the sequence. It never throws.</summary>
    public override string ToString() => IsDisposed ? "BufferSequence: disposed" : $"BufferSequence: Length = {_last?.End ?? 0}";

    internal void Add(BufferSegment segment)
    {
        segment.Follow(_last);
        _first ??= segment;
        _last = segment;
    }

    /// <summary>Gives a segment another reference. Whichever of the two it is left without is released.</summary>
    private static void Replace(BufferSegment segment, BufferRef buffer)
    {
        BufferRef spare = buffer;
        try
        {
            ReadOnlyMemory<byte> memory = buffer.Memory;
            spare = segment.Buffer;
            segment.Hold(buffer, memory);
        }
        finally
        {
            spare.Dispose();
        }
    }

    private void ThrowIfDisposed()
    {
        if (!IsDisposed) return;
        throw new ObjectDisposedException(
            nameof(BufferSequence), "This BufferSequence was disposed. Give each of its users a Share of its own.");
    }

    private sealed class DebugView(BufferSequence sequence)
    {
        public bool IsDisposed => sequence.IsDisposed;

        public long Length => sequence._last?.End ?? 0;

        public BufferRef[] Buffers
        {
            get
            {
                var buffers = new List<BufferRef>();
                for (BufferSegment? segment = sequence._first; segment is not null; segment = segment.Next) buffers.Add(segment.Buffer);
                return [.. buffers];
            }
        }
    }
}
