using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed class WindowTests
{
    [Theory, MemberData(nameof(Origin.Padded), MemberType = typeof(Origin))]
    public void A_fresh_reference_sees_exactly_the_payload(OriginKind kind)
    {
        using var origin = new Origin(kind);
        foreach (int size in new[] { 0, 1, 63, 64 })
        {
            using BufferRef buffer = origin.Acquire(size);
            Assert.Equal((8, size, size), (buffer.Offset, buffer.Length, Bytes.Of(buffer).Length));
            Assert.InRange(buffer.Capacity, 8 + size + 4, 128);
        }
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void An_empty_buffer_can_be_shared_copied_and_joined(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef empty = origin.Acquire(0), share = empty.Share(0, 0), copy = empty.Copy(), joined = empty.Concat(copy);
        Assert.All([share, copy, joined], buffer => Assert.Empty(Bytes.Of(buffer)));
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_share_is_part_of_the_window_and_keeps_the_buffer(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef whole = origin.Acquire();
        BufferRef middle = whole.Share(10, 20);
        using BufferRef inner = middle.Share(5, 4);
        Assert.Equal((whole.Offset + 15, 4, whole.Capacity, 3), (inner.Offset, inner.Length, inner.Capacity, whole.ReferenceCount));
        using (whole.MapRead()) Assert.Equal(Bytes.AddressOf(whole) + 15, Bytes.AddressOf(inner));
        whole.Release();
        middle.Release();
        Assert.Equal(1, origin.Outstanding);
        Assert.Equal(Bytes.Counting(15, 4), Bytes.Of(inner));
    }

    [Theory]
    [InlineData(-1, 1, "offset")]
    [InlineData(11, 0, "offset")]
    [InlineData(int.MinValue, 0, "offset")]
    [InlineData(int.MaxValue, int.MaxValue, "offset")]
    [InlineData(0, -1, "length")]
    [InlineData(0, 11, "length")]
    [InlineData(10, 1, "length")]
    [InlineData(2, int.MaxValue, "length")]
    public void A_share_or_copy_cannot_leave_the_window(int offset, int length, string parameter)
    {
        using var pool = new Frames();
        using Frames.Sample sample = pool.Acquire();
        sample.SetLength(10);
        Misuse.Rejects(parameter, () => sample.Share(offset, length).Release(), "Sample");
        Misuse.Rejects(parameter, () => sample.Copy(offset, length).Release(), "Sample");
        Assert.Equal((1, 1), (sample.ReferenceCount, pool.OutstandingCount));
    }

    [Theory, MemberData(nameof(Origin.Padded), MemberType = typeof(Origin))]
    public void Resize_reaches_into_the_prefix_and_padding(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        buffer.Resize(-8, buffer.Capacity);
        Assert.Equal(0, buffer.Offset);
        Assert.Equal(Bytes.Counting(0, 64), Bytes.Of(buffer)[8..72]);
        buffer.Resize(10, 3);
        buffer.SetLength(5);
        Assert.Equal(Bytes.Counting(2, 5), Bytes.Of(buffer));
        buffer.Resize(buffer.Capacity - 10, 0);
        Assert.Equal((buffer.Capacity, 0), (buffer.Offset, Bytes.Of(buffer).Length));
    }

    [Theory]
    [InlineData(-9, 1, "shift")]
    [InlineData(69, 0, "shift")]
    [InlineData(int.MaxValue, 1, "shift")]
    [InlineData(int.MinValue, 1, "shift")]
    [InlineData(0, -1, "length")]
    [InlineData(0, 69, "length")]
    [InlineData(-8, 77, "length")]
    [InlineData(1, int.MaxValue, "length")]
    public void Resize_cannot_leave_the_buffer(int shift, int length, string parameter)
    {
        using var pool = new Frames();
        using Frames.Sample sample = pool.Acquire();
        Misuse.Rejects(parameter, () => sample.Resize(shift, length), "Sample");
        Assert.Equal((8, 64, 76), (sample.Offset, sample.Length, sample.Capacity));
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_shared_window_can_only_shrink(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        using (BufferRef other = buffer.AddRef())
        {
            buffer.Resize(4, 10);
            Misuse.Fails(BufferError.NotWritable, () => buffer.SetLength(11), "BufferRef");
            Misuse.Fails(BufferError.NotWritable, () => buffer.Resize(-1, 2));
            Misuse.Fails(BufferError.NotWritable, () => buffer.Resize(1, 10));
            Assert.Equal(Bytes.Counting(4, 10), Bytes.Of(buffer));
            Assert.Equal(Bytes.Counting(0, 64), Bytes.Of(other));
        }

        buffer.Resize(-1, 12);
        Assert.Equal(Bytes.Counting(3, 12), Bytes.Of(buffer));
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void Adjacent_windows_join_without_a_copy(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef whole = origin.Acquire(), left = whole.Share(2, 8), right = whole.Share(10, 5);
        Assert.True(left.IsAdjacentTo(right));
        using BufferRef joined = left.Concat(right);
        Assert.Equal(Bytes.Counting(2, 13), Bytes.Of(joined));
        Assert.Equal((4, 1), (whole.ReferenceCount, origin.Outstanding));
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void Other_windows_join_in_a_copy(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef whole = origin.Acquire(), other = origin.Acquire(), left = whole.Share(0, 8);
        foreach ((BufferRef buffer, int start) in new[] { (whole, 9), (whole, 7), (whole, 0), (other, 8) })
        {
            using BufferRef next = buffer.Share(start, 50);
            Assert.False(left.IsAdjacentTo(next));
            using BufferRef joined = left.Concat(next);
            Assert.Equal([.. Bytes.Counting(0, 8), .. Bytes.Counting(start, 50)], Bytes.Of(joined));
            Assert.True(joined.IsWritable && left.IsAlive && next.IsAlive);
        }

        using BufferRef twice = whole.Concat(whole);
        Assert.Equal([.. Bytes.Of(whole), .. Bytes.Of(whole)], Bytes.Of(twice));
    }

    [Fact]
    public void Neighbours_in_a_pools_block_are_not_adjacent()
    {
        using var pool = new OpenPool(new PoolProperties(2, 16));
        using OpenPool.Sample first = pool.Acquire(), second = pool.Acquire();
        Assert.False(first.IsAdjacentTo(second) || second.IsAdjacentTo(first));
    }

    [Fact]
    public void A_join_too_long_for_one_buffer_is_refused()
    {
        // The bytes are never touched, so the address need not have any.
        using BufferRef huge = BufferRef.Wrap(4096, int.MaxValue - 1), small = BufferRef.Wrap(new byte[2]);
        Misuse.Rejects("next", () => huge.Concat(small).Release(), "BufferRef");
    }
}
