using System.Buffers;

namespace AllocGen;

/// <summary>
/// An <see cref="IBufferWriter{T}"/> that grows by taking further buffers from a source, and never copies what was written.
/// It never waits: what the source refuses is Exhausted. It is for one thread at a time.
/// </summary>
public sealed class BufferWriter : IBufferWriter<byte>, IDisposable
{
    private readonly IBufferSource _source;
    private readonly int _segmentSize;

    // The first _count hold buffers; the rest are kept so that writing again after a reset allocates nothing.
    private readonly List<Segment> _segments = [];
    private int _count;
    private Memory<byte> _free;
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

    /// <summary>The bytes written so far, in place. They are good until <see cref="Reset"/> or <see cref="Dispose"/>.</summary>
    public ReadOnlySequence<byte> Written
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            var count = _count > 0 && _segments[_count - 1].Memory.IsEmpty ? _count - 1 : _count;
            return count == 0 ? ReadOnlySequence<byte>.Empty : new(_segments[0], 0, _segments[count - 1], _segments[count - 1].Memory.Length);
        }
    }

    /// <inheritdoc/>
    /// <exception cref="BufferException">Exhausted: the source refused a buffer. What was written is kept.</exception>
    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    /// <inheritdoc/>
    /// <exception cref="BufferException">Exhausted: the source refused a buffer. What was written is kept.</exception>
    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(sizeHint);
        if (_free.IsEmpty || _free.Length < sizeHint)
            Grow(Math.Max(sizeHint, 1));

        return _free;
    }

    /// <inheritdoc/>
    public void Advance(int count)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, _free.Length);
        if (count > 0)
        {
            _segments[_count - 1].Advance(count);
            _free = _free[count..];
        }
    }

    /// <summary>Forgets what was written and returns every buffer to the source. The writer can be used again.</summary>
    public void Reset()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        ReleaseFrom(0);
    }

    /// <summary>Returns every buffer to the source, for good. A second call is harmless.</summary>
    public void Dispose()
    {
        _disposed = true;
        ReleaseFrom(0);
    }

    private void Grow(int least)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);

        // An unused buffer that proved too small goes back first: it may be the only one that the source has.
        var max = _source.MaxBufferSize;
        if (_count > 0 && _segments[_count - 1].Memory.IsEmpty && least <= max)
            ReleaseFrom(_count - 1);

        if (_count == _segments.Count)
            _segments.Add(new Segment());

        var rented = RentedMemory.From(_source, Math.Max(least, Math.Min(_segmentSize, max)), nameof(BufferWriter));
        _segments[_count].Hold(rented, _count == 0 ? null : _segments[_count - 1]);
        _count++;
        _free = rented.Memory;
    }

    private void ReleaseFrom(int index)
    {
        _free = default;
        while (_count > index)
            _segments[--_count].Release();
    }

    private sealed class Segment : ReadOnlySequenceSegment<byte>
    {
        private RentedMemory _rented;

        public void Hold(RentedMemory rented, Segment? previous)
        {
            _rented = rented;
            RunningIndex = previous is null ? 0 : previous.RunningIndex + previous.Memory.Length;
            previous?.Next = this;
        }

        public void Advance(int count) => Memory = _rented.Memory[..(Memory.Length + count)];

        public void Release()
        {
            var rented = _rented;
            (_rented, Memory, Next) = (default, default, null);
            rented.Dispose();
        }
    }
}
