using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed class SegmentTests
{
    [Theory]
    [InlineData(OriginKind.Pool)]
    [InlineData(OriginKind.Manager)]
    [InlineData(OriginKind.WrappedArray)]
    public void A_segment_is_the_window_itself(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        buffer.Resize(2, 3);
        ArraySegment<byte> segment = buffer.WritableSegment;
        segment.Array![segment.Offset] = 9;
        Assert.Equal([9, 3, 4], buffer.Span.ToArray());
        Assert.Equal(segment, buffer.Segment);
    }

    [Theory]
    [InlineData(OriginKind.NativePool, "NativeMemory")]
    [InlineData(OriginKind.DevicePool, "Probe")]
    [InlineData(OriginKind.WrappedManager, "WrappedMemory")]
    public void Memory_with_no_array_is_refused_by_name(OriginKind kind, string memoryType)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        Assert.Contains(memoryType, Assert.Throws<NotSupportedException>(() => buffer.Segment).Message, StringComparison.Ordinal);
        buffer.SetLength(0);
        Assert.Throws<NotSupportedException>(() => buffer.WritableSegment);
    }

    [Fact]
    public void Segments_are_checked_as_memory_is()
    {
        using var pool = new Frames();
        using BufferRef buffer = pool.Acquire();
#pragma warning disable ALG1002, ALG2001, ALG3002 // The misuses under test.
        using (buffer.AddRef()) Misuse.Fails(BufferError.NotWritable, () => buffer.WritableSegment);
        using (buffer.MapWrite()) Misuse.Fails(BufferError.MapConflict, () => buffer.Segment);
        Misuse.Fails(BufferError.Stale, () => default(BufferRef).Segment);
#pragma warning restore ALG1002, ALG2001, ALG3002
    }
}
