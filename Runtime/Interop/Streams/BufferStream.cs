namespace AllocGen;

/// <summary>A stream over a window, through a reference of its own.</summary>
internal sealed class BufferStream(BufferRef buffer) : ReadOnlyStream(buffer.Length)
{
    private readonly bool _isMapOnly = buffer.Locate(out _).IsMapOnly;
    private readonly BufferRef _owned = buffer.AddRef();

    protected override bool IsOpen => _owned.IsAlive;

    protected override void ReadAt(long position, Span<byte> target)
    {
        // Mapped for each read, so that an idle stream holds no lock on a device's memory.
        using ReadMap map = _isMapOnly ? _owned.MapRead() : default;
        (_isMapOnly ? map.Span : _owned.Span).Slice((int)position, target.Length).CopyTo(target);
    }

    protected override void CopyFrom(long position, Stream destination)
    {
        using ReadMap map = _owned.MapRead();
        destination.Write(map.Span[(int)position..]);
    }

    protected override async Task CopyFromAsync(long position, Stream destination, CancellationToken cancellationToken)
    {
        using ReadMap map = _owned.MapRead();
        await destination.WriteAsync(map.Memory[(int)position..], cancellationToken).ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        _owned.Dispose();
        base.Dispose(disposing);
    }
}
