using AllocGen.Tests.Arenas;

namespace AllocGen.Tests.Interop;

public class BufferStreamTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_reads_and_seeks_in_its_window_as_a_memory_stream_does(bool mapOnly)
    {
        var allocator = new RecordingAllocator { MapOnly = mapOnly };
        var bytes = TestBytes.Of(100);
        Func<Stream, Task<object>>[] steps =
        [
            stream => Done(stream.ReadByte()),
            stream => Done(stream.Seek(-5, SeekOrigin.End)),
            stream => Done(Convert.ToHexString(new BinaryReader(stream).ReadBytes(20))),
            stream => Done(stream.ReadByte()),
            stream => Done(stream.Seek(1000, SeekOrigin.Current)),
            async stream => await stream.ReadAsync(new byte[4]),
            stream => Done(stream.Position = 7),
            stream => RestOf(stream.CopyToAsync),
            stream => Done(stream.Seek(70, SeekOrigin.Begin)),
            stream => RestOf(target => Task.Run(() => stream.CopyTo(target))),
            stream => RestOf(stream.CopyToAsync),
        ];

        using (var actual = StreamOver(allocator, bytes, 10, 80))
        {
            using var expected = new MemoryStream(bytes[10..90], writable: false);
            foreach (var step in steps)
            {
                Assert.Equal(await step(expected), await step(actual));
                Assert.Equal((expected.Position, expected.Length, 0), (actual.Position, actual.Length, allocator.OpenMaps));
            }

            Assert.Equal(0, allocator.Freed);
        }

        Assert.Equal(1, allocator.Freed);

        static Task<object> Done(object result) => Task.FromResult(result);

        static async Task<object> RestOf(Func<Stream, Task> copy)
        {
            using var target = new MemoryStream();
            await copy(target);
            return Convert.ToHexString(target.ToArray());
        }
    }

    [Fact]
    public void It_counts_as_a_reference_until_disposed()
    {
        using var pool = new KilobytePool();
        using var sample = pool.Acquire();
        var stream = sample.AsStream();
        Assert.Equal(2, sample.ReferenceCount);
        stream.Dispose();
        stream.Dispose();
        Assert.True(sample.IsWritable);
    }

    [Fact]
    public async Task Misuse_is_refused()
    {
        var stream = StreamOver(Allocator.SystemMemory, TestBytes.Of(8), 0, 8);
        Assert.Equal((true, true, false), (stream.CanRead, stream.CanSeek, stream.CanWrite));
        Assert.Throws<NotSupportedException>(() => stream.WriteByte(1));
        Assert.Throws<NotSupportedException>(() => stream.SetLength(1));
        Assert.Throws<IOException>(() => stream.Seek(-1, SeekOrigin.Begin));
        Assert.Throws<ArgumentOutOfRangeException>("offset", () => stream.Seek(long.MaxValue, SeekOrigin.End));
        Assert.Throws<ArgumentOutOfRangeException>("origin", () => stream.Seek(0, (SeekOrigin)9));
        Assert.Throws<ArgumentOutOfRangeException>("value", () => stream.Position = -1);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => stream.ReadAsync(new byte[1], new CancellationToken(true)).AsTask());
        Assert.Equal(0, stream.Position);

        stream.Dispose();
        Assert.Equal((false, false), (stream.CanRead, stream.CanSeek));
        Action[] uses =
            [() => stream.ReadByte(), () => _ = stream.Length, () => stream.Position = 0, () => stream.Seek(0, SeekOrigin.Begin)];
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
    }

    private static Stream StreamOver(Allocator allocator, byte[] bytes, int offset, int length)
    {
        using var buffer = allocator.Allocate(bytes.Length);
        using (var map = buffer.MapWrite())
            bytes.CopyTo(map.Span);

        buffer.Resize(offset, length);
        return buffer.AsStream();
    }
}
