namespace AllocGen.Tests.Buffers;

#pragma warning disable ALG1001, ALG1002, ALG1003, ALG2001 // An empty reference tolerates what these tests do to it.
public sealed class EmptyTests
{
    [Fact]
    public void It_is_alive_and_writable_after_any_number_of_ends_and_shares()
    {
        BufferRef empty = BufferRef.Empty;
        BufferRef[] others = [empty.AddRef(), empty.Share(0, 0), empty.Move(), empty.MakeWritable(), empty.Grow(0), empty.Concat(empty)];
        foreach (BufferRef each in others.Append(empty))
        {
            each.Release();
            each.Release();
            each.Dispose();
            Assert.Equal((true, true, false, 0), (each.IsAlive, each.IsWritable, each.IsDefault, each.Length));
            Assert.True(each.WritableSpan.IsEmpty && each.WritableMemory.IsEmpty && each.WritableSegment.Count == 0);
        }
    }

    [Fact]
    public void One_users_map_does_not_hinder_another()
    {
        using WriteMap write = BufferRef.Empty.MapWrite();
        using ReadMap read = BufferRef.Empty.MapRead();
        BufferRef.Empty.AddRef().Release();
        Assert.Equal((0, 0, 0), (write.Span.Length, read.Span.Length, BufferRef.Empty.Span.Length));
    }

    [Fact]
    public void It_grows_into_a_buffer_of_its_own_and_stays_empty()
    {
        using BufferRef grown = BufferRef.Empty.Grow(5), joined = BufferRef.Empty.Concat(grown);
        Assert.Equal((5, 5, 0), (grown.WritableSpan.Length, joined.WritableSpan.Length, BufferRef.Empty.Length));
        Assert.Throws<ArgumentOutOfRangeException>(() => BufferRef.Empty.SetLength(1));
    }
}
