using System.Buffers;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Interop;

public sealed class BufferSequenceTests
{
    [Fact]
    public async Task Messages_are_cut_off_one_buffer_in_place_and_it_returns_with_the_last()
    {
        using var source = new KilobytePool(new PoolProperties(Count: 1, Size: 1024));
        var writer = new BufferWriter(source);
        writer.Write("one|tw"u8);
        using BufferSequence first = writer.Detach(4);
        writer.Write("o|"u8);
        using BufferSequence second = writer.Detach();
        writer.Dispose();

        using (BufferRef one = first.ToBuffer(source), two = second.ToBuffer(source))
        {
            Assert.True(one.IsAdjacentTo(two));
            Assert.Equal("two|"u8, two.Span);
        }

        first.Dispose();
        Assert.Equal(1, source.OutstandingCount);
        await Eventually.OnThread(second.Dispose);
        Assert.Equal(0, source.OutstandingCount);
    }

    [Fact]
    public void A_buffer_whose_bytes_were_all_detached_goes_back_before_the_next_is_taken()
    {
        using var source = new KilobytePool(new PoolProperties(Count: 1, Size: 1024));
        using var writer = new BufferWriter(source);
        for (int message = 0; message < 5; message++)
        {
            writer.GetSpan(600);
            writer.Advance(600);
            using BufferSequence sequence = writer.Detach();
            Assert.Equal((600, 0), (sequence.Length, writer.Length));
        }
    }

    [Fact]
    public void Room_that_was_handed_out_before_a_detach_can_still_be_advanced_over()
    {
        using var writer = new BufferWriter(Allocator.SystemMemory, segmentSize: 4);
        writer.Write("abcd"u8);
        "ef"u8.CopyTo(writer.GetSpan(2));
        using BufferSequence first = writer.Detach();
        writer.Advance(2);
        Assert.Equal("ef"u8, writer.Written.ToArray());
    }

    [Fact]
    public void Append_ends_the_reference_and_joins_adjacent_windows()
    {
        using var source = new KilobytePool();
        using var sequence = new BufferSequence();
        using BufferRef whole = source.Acquire();
        BufferRef first = whole.Share(0, 10), copy = first;
        sequence.Append(first);
        sequence.Append(whole.Share(10, 0));
        sequence.Append(whole.Share(10, 5));

        Assert.False(copy.IsAlive);
        Misuse.Fails(BufferError.Stale, () => sequence.Append(copy));
        Assert.Equal((true, 15, 2), (sequence.Bytes.IsSingleSegment, sequence.Length, whole.ReferenceCount));
    }

    [Fact]
    public async Task A_stream_outlives_its_sequence()
    {
        using var source = new KilobytePool();
        using var writer = new BufferWriter(source);
        await using (Stream input = writer.AsStream()) await input.WriteAsync(TestBytes.Of(3072));
        BufferSequence sequence = writer.Detach();
        await using (Stream stream = sequence.AsStream())
        {
            sequence.Dispose();
            using var copy = new MemoryStream();
            stream.Position = 1000;
            await stream.CopyToAsync(copy);
            Assert.Equal(TestBytes.Of(3072)[1000..], copy.ToArray());
            Assert.Equal((3072, 3072, false), (stream.Length, stream.Position, stream.CanWrite));
        }

        Assert.Equal(0, source.OutstandingCount);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_buffer_is_released_although_each_throws(bool detach)
    {
        var allocator = new ProbeAllocator();
        using var writer = new BufferWriter(allocator, segmentSize: 8);
        writer.Write(TestBytes.Of(32));
        IDisposable holder = detach ? writer.Detach() : writer;
        allocator.Failing = "Free";
        Assert.Throws<IOException>(holder.Dispose);
        Assert.Equal((4, 0), (allocator.Frees, allocator.LiveBlocks));
    }

    [Fact]
    public void A_refused_copy_changes_nothing()
    {
        using var source = new KilobytePool();
        using var writer = new BufferWriter(source);
        writer.Write(TestBytes.Of(2048));
        using BufferSequence sequence = writer.Detach();
        Misuse.Fails(BufferError.Exhausted, () => sequence.ToBuffer(source).Release(), nameof(KilobytePool));
        var stingy = new WrappingSource(size => size - 1);
        Misuse.Fails(BufferError.Exhausted, () => sequence.ToBuffer(stingy).Release(), nameof(WrappingSource));
        Assert.Equal((2048, 2, 0), (sequence.Length, source.OutstandingCount, stingy.Outstanding));
    }

    [Fact]
    public async Task A_writers_stream_only_writes_and_only_while_both_are_open()
    {
        using var source = new KilobytePool(new PoolProperties(Count: 1, Size: 4));
        using var writer = new BufferWriter(source);
        Stream closed = writer.AsStream(), stream = writer.AsStream();
        await closed.DisposeAsync();
        stream.WriteByte(1);

        Assert.Equal((true, false, false, 1), (stream.CanWrite, stream.CanRead, stream.CanSeek, writer.Length));
        Assert.Throws<NotSupportedException>(() => stream.ReadByte());
        Assert.Throws<ObjectDisposedException>(() => closed.WriteByte(1));
        Assert.True(stream.WriteAsync([1], 0, 1, new CancellationToken(canceled: true)).IsCanceled);
        Task refused = stream.WriteAsync(new byte[4], 0, 4);
        await Assert.ThrowsAsync<BufferException>(() => refused);
        writer.Dispose();
        Assert.Throws<ObjectDisposedException>(() => stream.WriteByte(1));
    }

    [Fact]
    public void Misuse_is_refused()
    {
        using var source = new KilobytePool();
        using var writer = new BufferWriter(source);
        writer.Write("abc"u8);
        Misuse.Rejects("length", () => writer.Detach(4).Dispose(), nameof(BufferWriter));
        Misuse.Rejects("length", () => writer.Detach(-1).Dispose());
        using BufferSequence sequence = writer.Detach();
        Misuse.Rejects("offset", () => sequence.Share(4, 0).Dispose(), nameof(BufferSequence));
        Misuse.Rejects("length", () => sequence.Share(1, 3).Dispose());
        Assert.Throws<ArgumentNullException>("source", () => sequence.ToBuffer(null!));
        Assert.Equal("BufferSequence: Length = 3", sequence.ToString());

        Action[] uses =
        [
            () => _ = sequence.Length, () => _ = sequence.Bytes, () => sequence.Share(0, 0).Dispose(), () => sequence.AsStream().Dispose(),
            () => sequence.ToBuffer(source).Release(), () => sequence.Append(source.Acquire()),
        ];
        new IDisposable[] { sequence, sequence, writer }.ToList().ForEach(holder => holder.Dispose());
        Assert.All(uses, use => Misuse.FindsDisposed(sequence, use));
        Assert.Equal(0, source.OutstandingCount);
    }
}
