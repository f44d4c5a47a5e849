namespace AllocGen;

/// <summary>A read-only, seekable stream over a reference, which it takes over.</summary>
internal sealed class BufferStream(BufferRef owned) : Stream
{
    private readonly int _length = owned.Length;
    private readonly bool _mapOnly = owned.Locate(out _).IsMapOnly;
    private long _position;

    public override bool CanRead => owned.IsAlive;

    public override bool CanSeek => owned.IsAlive;

    public override bool CanWrite => false;

    public override long Length
    {
        get
        {
            ThrowIfDisposed();
            return _length;
        }
    }

    public override long Position
    {
        get
        {
            ThrowIfDisposed();
            return _position;
        }
        set
        {
            ThrowIfDisposed();
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            _position = value;
        }
    }

    public override int Read(Span<byte> buffer)
    {
        var count = (int)Math.Min(Length - Position, buffer.Length);
        if (count <= 0)
            return 0;

        // Mapped for each read, so that an idle stream holds no lock on a device's memory.
        using var map = _mapOnly ? owned.MapRead() : default;
        (_mapOnly ? map.Span : owned.Span).Slice((int)_position, count).CopyTo(buffer);
        _position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        return Read(buffer.AsSpan(offset, count));
    }

    public override int ReadByte()
    {
        byte value = 0;
        return Read(new Span<byte>(ref value)) == 0 ? -1 : value;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        cancellationToken.IsCancellationRequested ? ValueTask.FromCanceled<int>(cancellationToken) : new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        ValidateBufferArguments(buffer, offset, count);
        return ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();
    }

    public override void CopyTo(Stream destination, int bufferSize)
    {
        ValidateCopyToArguments(destination, bufferSize);
        if (Position >= _length)
            return;

        using var map = owned.MapRead();
        destination.Write(map.Span[(int)_position..]);
        _position = _length;
    }

    public override Task CopyToAsync(Stream destination, int bufferSize, CancellationToken cancellationToken)
    {
        ValidateCopyToArguments(destination, bufferSize);
        return Position >= _length && !cancellationToken.IsCancellationRequested ? Task.CompletedTask : CopyRestAsync(destination, cancellationToken);
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        ThrowIfDisposed();
        var from = origin switch
        {
            SeekOrigin.Begin => 0,
            SeekOrigin.Current => _position,
            SeekOrigin.End => _length,
            _ => throw new ArgumentOutOfRangeException(nameof(origin), origin, "Seek from Begin, Current or End."),
        };
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset, long.MaxValue - from);
        return from + offset >= 0 ? _position = from + offset : throw new IOException("A buffer's stream cannot seek to before its first byte.");
    }

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw ReadOnly();

    public override void Write(byte[] buffer, int offset, int count) => throw ReadOnly();

    protected override void Dispose(bool disposing)
    {
        owned.Dispose();
        base.Dispose(disposing);
    }

    private static NotSupportedException ReadOnly() => new("A buffer's stream is read-only. Write through WritableSpan or a BufferWriter instead.");

    private async Task CopyRestAsync(Stream destination, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        using var map = owned.MapRead();
        await destination.WriteAsync(map.Memory[(int)_position..], cancellationToken).ConfigureAwait(false);
        _position = _length;
    }

    private void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(!owned.IsAlive, this);
}
