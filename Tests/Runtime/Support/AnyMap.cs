namespace AllocGen.Tests.Support;

#pragma warning disable ALG2003 // Tests map shared buffers too, to see them refuse.

/// <summary>A read map or a write map, so that a test can choose the mode at run time.</summary>
internal sealed class AnyMap : IDisposable
{
    public static readonly MapMode[] Modes = [MapMode.Read, MapMode.Write, MapMode.ReadWrite];

    private readonly ReadMap _read;
    private readonly WriteMap _write;
    private readonly bool _writes;

    public AnyMap(ReadMap map) => _read = map;

    public AnyMap(WriteMap map) => (_write, _writes) = (map, true);

    public Span<byte> WritableSpan => _write.Span;

    public static AnyMap Open(BufferRef buffer, MapMode mode) => mode switch
    {
        MapMode.Read => new(buffer.MapRead()),
        MapMode.Write => new(buffer.MapWrite()),
        _ => new(buffer.MapReadWrite()),
    };

    public static AnyMap? TryOpen(BufferRef buffer, MapMode mode) => mode switch
    {
        MapMode.Read => buffer.TryMapRead(out ReadMap map) ? new(map) : null,
        MapMode.Write => buffer.TryMapWrite(out WriteMap map) ? new(map) : null,
        _ => buffer.TryMapReadWrite(out WriteMap map) ? new(map) : null,
    };

    public byte[] ToArray() => _writes ? _write.Span.ToArray() : _read.Span.ToArray();

    public void Unmap()
    {
        if (_writes) _write.Unmap();
        else _read.Unmap();
    }

    public void Dispose()
    {
        _read.Dispose();
        _write.Dispose();
    }

    public void AssertStale()
    {
        Action[] uses =
        [
            () => ToArray(), () => _ = _writes ? _write.Memory : _read.Memory, () => _ = _writes ? _write.Address : _read.Address,
            () => _ = _writes ? _write.Length : _read.Length, Unmap,
        ];
        Assert.All(uses, use => Misuse.Fails(BufferError.Stale, use, _writes ? nameof(WriteMap) : nameof(ReadMap)));
        Dispose();
    }
}
