using System.Buffers;

namespace AllocGen;

/// <summary>A stream over a sequence, through a share of its own.</summary>
internal sealed class SequenceStream(BufferSequence sequence) : ReadOnlyStream(sequence.Length)
{
    private readonly BufferSequence _owned = sequence.Share(0, sequence.Length);

    // What follows the last read, so that reading on does not search the segments from the first.
    private ReadOnlySequence<byte> _rest;

    protected override bool IsOpen => !_owned.IsDisposed;

    protected override void ReadAt(long position, Span<byte> target)
    {
        long skip = position - (Length - _rest.Length);
        ReadOnlySequence<byte> rest = skip >= 0 ? _rest.Slice(skip) : _owned.Bytes.Slice(position);
        rest.Slice(0, target.Length).CopyTo(target);
        _rest = rest.Slice(target.Length);
    }

    // Each copy has a share, since the destination's code may dispose this stream meanwhile.
    protected override void CopyFrom(long position, Stream destination)
    {
        using BufferSequence rest = _owned.Share(position, Length - position);
        foreach (ReadOnlyMemory<byte> segment in rest.Bytes) destination.Write(segment.Span);
    }

    protected override async Task CopyFromAsync(long position, Stream destination, CancellationToken cancellationToken)
    {
        using BufferSequence rest = _owned.Share(position, Length - position);
        foreach (ReadOnlyMemory<byte> segment in rest.Bytes)
        {
            await destination.WriteAsync(segment, cancellationToken).ConfigureAwait(false);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _rest = default;
        _owned.Dispose();
        base.Dispose(disposing);
    }
}
