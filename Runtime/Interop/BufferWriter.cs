using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// An <see cref="IBufferWriter{T}"/> that grows by taking further buffers from a source, and never copies what was written.
/// It never waits: what the source refuses is Exhausted. It is for one thread at a time.
/// </summary>
[DebuggerDisplay("{ToString(),nq}")]
public sealed class BufferWriter : IBufferWriter<byte>, IDisposable
{
    private readonly IBufferSource _source;
    private readonly int _segmentSize;

    // The buffers that have written bytes, and how many bytes at the start of the first were detached.
    private BufferSegment? _first;
    private BufferSegment? _last;
    private int _detached;

    // The whole of the buffer being written, and how much of it is used. Commit tells the last segment.
    private Memory<byte> _memory;
    private int _used;

    // The buffer being written, until Commit first finds bytes in it and makes it the last segment.
    private BufferRef _fresh;

    private bool _disposed;

    /// <summary>Makes a writer, which takes nothing from its source until first used.</summary>
    /// <param name="source">Where buffers come from. The writer does not own it.</param>
    /// <param name="segmentSize">The bytes to take at a time, unless more are asked for or the source serves only less.</param>
    public BufferWriter(IBufferSource source, int segmentSize = 4096)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(segmentSize);
        _source = source;
        _segmentSize = segmentSize;
    }

    /// <summary>The number of bytes that were written and not detached.</summary>
    public long Length
    {
        get
        {
            ThrowIfDisposed();
            if (_first is null) return _used;
            bool isWritingToLast = _fresh.IsDefault && !_memory.IsEmpty;
            return (isWritingToLast ? _last!.RunningIndex : _last!.End) + _used - _first.RunningIndex - _detached;
        }
    }

    /// <summary>The bytes that were written and not detached, in place.</summary>
    /// <remarks>They are good until they are detached, or until <see cref="Reset"/> or <see cref="Dispose"/>.</remarks>
    public ReadOnlySequence<byte> Written
    {
        get
        {
            ThrowIfDisposed();
            Commit();
            return _first is null ? ReadOnlySequence<byte>.Empty : new(_first, _detached, _last!, _last!.Memory.Length);
        }
    }

    internal bool IsDisposed => _disposed;

    /// <summary>Gives room to write in. Call <see cref="Advance"/> afterwards with the number of bytes that were written.</summary>
    /// <param name="sizeHint">The least room that is needed, or 0 for any.</param>
    /// <exception cref="BufferException">Exhausted: the source refused a buffer. What was written is kept.</exception>
    public Span<byte> GetSpan(int sizeHint = 0)
    {
        Reserve(sizeHint);
        return _memory.Span[_used..];
    }

    /// <inheritdoc cref="GetSpan"/>
    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        Reserve(sizeHint);
        return _memory[_used..];
    }

    /// <inheritdoc/>
    public void Advance(int count)
    {
        if (count <= 0 || count > _memory.Length - _used) CheckAdvance(count);
        _used += count;
    }

    /// <summary>Opens a write-only stream that adds to this writer.</summary>
    /// <returns>A stream whose disposal leaves the writer open.</returns>
    public Stream AsStream()
    {
        ThrowIfDisposed();
        return new WriterStream(this);
    }

    /// <summary>Takes all the written bytes away, without copying. The writer goes on in the same buffer.</summary>
    /// <returns>A sequence that the caller must dispose, on any thread. It outlives the writer.</returns>
    public BufferSequence Detach() => Detach(Length);

    /// <summary>
    /// Takes the first of the written bytes away, without copying. The writer keeps the rest, and goes on in the same buffer.
    /// </summary>
    /// <param name="length">How many bytes to take, up to <see cref="Length"/>.</param>
    /// <returns>A sequence that the caller must dispose, on any thread. It outlives the writer.</returns>
    public BufferSequence Detach(long length)
    {
        long written = Length;
        if (length < 0 || length > written)
        {
            throw new ArgumentOutOfRangeException(nameof(length), length,
                $"A BufferWriter cannot detach {length} bytes when it holds {written}. Ask for 0 to its Length.");
        }

        var sequence = new BufferSequence();
        if (length == 0) return sequence;
        Commit();

        // A buffer that keeps bytes or room stays, and the sequence gets a share of it. That can fail, so it comes before any change.
        long end = _first!.RunningIndex + _detached + length;
        BufferSegment? kept = _first;
        while (kept is not null && kept.End <= end && !(kept == _last && HasRoomInLast)) kept = kept.Next;
        int from = kept == _first ? _detached : 0;
        int to = kept is null ? 0 : (int)(end - kept.RunningIndex);
        BufferSegment? share = to > from ? kept!.Share(from, to - from) : null;

        while (_first != kept)
        {
            BufferSegment whole = _first!;
            _first = whole.Next;
            whole.Trim(_detached);
            _detached = 0;
            sequence.Add(whole);
        }

        if (share is not null) sequence.Add(share);
        _detached = to;
        if (kept is not null) return sequence;

        _last = null;
        if (_fresh.IsDefault) (_memory, _used) = (default, 0);
        return sequence;
    }

    /// <summary>Forgets what was written and returns every buffer to the source. The writer can be used again.</summary>
    public void Reset()
    {
        ThrowIfDisposed();
        ReleaseAll();
    }

    /// <summary>Returns every buffer to the source, for good. A second call is harmless.</summary>
    public void Dispose()
    {
        _disposed = true;
        ReleaseAll();
    }

    /// <summary>Describes the writer. It never throws.</summary>
    public override string ToString() => _disposed ? "BufferWriter: disposed" : $"BufferWriter: Length = {Length}";

    private bool HasRoomInLast => _fresh.IsDefault && _used < _memory.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int sizeHint)
    {
        int room = _memory.Length - _used;
        if (room == 0 || unchecked((uint)sizeHint) > (uint)room) Grow(sizeHint);
    }

    private void CheckAdvance(int count)
    {
        ThrowIfDisposed();
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, _memory.Length - _used);
    }

    private void Grow(int sizeHint)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(sizeHint);
        ThrowIfDisposed();
        Commit();

        int max = _source.MaxBufferSize;
        int size = Math.Max(Math.Max(sizeHint, 1), Math.Min(_segmentSize, max));

        // A buffer that holds none of the writer's bytes goes back first: it may be the only one that the source has.
        if (size <= max)
        {
            if (_first is not null && _first == _last && _detached == _first.Memory.Length) ReleaseAll();
            else ReleaseFresh();
        }

        BufferRef buffer = Addressable.Acquire(_source, size, nameof(BufferWriter));
        BufferRef unused = buffer;
        try
        {
            Memory<byte> memory = buffer.WritableMemory;
            (unused, _fresh, _memory, _used) = (_fresh, buffer, memory, 0);
        }
        finally
        {
            unused.Dispose();
        }
    }

    /// <summary>Brings the segments up to date with what was written.</summary>
    private void Commit()
    {
        if (_used == 0) return;
        if (_fresh.IsDefault)
        {
            _last!.Extend(_memory[.._used]);
            return;
        }

        var segment = BufferSegment.Rent();
        segment.Hold(_fresh, _memory[.._used]);
        segment.Follow(_last);
        _first ??= segment;
        (_last, _fresh) = (segment, default);
    }

    private void ReleaseFresh()
    {
        BufferRef fresh = _fresh;
        if (fresh.IsDefault) return;
        (_fresh, _memory, _used) = (default, default, 0);
        fresh.Dispose();
    }

    private void ReleaseAll()
    {
        (BufferSegment? first, BufferRef fresh) = (_first, _fresh);
        (_first, _last, _detached, _fresh, _memory, _used) = (null, null, 0, default, default, 0);
        try
        {
            BufferSegment.ReleaseAll(first);
        }
        finally
        {
            fresh.Dispose();
        }
    }

    private void ThrowIfDisposed()
    {
        if (!_disposed) return;
        throw new ObjectDisposedException(
            nameof(BufferWriter), "This BufferWriter was disposed. To empty one and use it again, call Reset.");
    }
}
