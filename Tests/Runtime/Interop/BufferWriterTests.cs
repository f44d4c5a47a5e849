using System.Buffers;
using System.Text.Json;
using AllocGen.Tests.Arenas;
using static AllocGen.Tests.Arenas.ArenaAssert;

namespace AllocGen.Tests.Interop;

public class BufferWriterTests
{
    [Fact]
    public void Utf8JsonWriter_writes_across_segments()
    {
        using var source = new KilobytePool(new PoolProperties(Count: 200, Size: 4096));
        var value = Enumerable.Range(0, 10_000).ToDictionary(number => $"key {number}", number => number);
        using (var writer = new BufferWriter(source))
        {
            using (var json = new Utf8JsonWriter(writer))
                JsonSerializer.Serialize(json, value);

            Assert.False(writer.Written.IsSingleSegment);
            Assert.Equal(JsonSerializer.SerializeToUtf8Bytes(value), writer.Written.ToArray());
        }

        Assert.Equal(0, source.OutstandingCount);
    }

    [Fact]
    public void Random_hints_and_advances_keep_every_byte_and_every_earlier_sequence()
    {
        var source = new WrappingSource(size => size + 3);
        using var writer = new BufferWriter(source, segmentSize: 16);
        var (random, expected) = (new Random(7), new List<byte>());
        var earlier = new List<(ReadOnlySequence<byte> Sequence, int Length)>();
        for (var step = 0; step < 300; step++)
        {
            var hint = random.Next(40);
            var span = writer.GetSpan(hint);
            Assert.True(span.Length >= Math.Max(hint, 1));
            span = span[..(step % 3 == 0 ? 0 : random.Next(span.Length + 1))];
            random.NextBytes(span);
            expected.AddRange(span);
            writer.Advance(span.Length);
            earlier.Add((writer.Written, expected.Count));
        }

        Assert.All(earlier, then => Assert.Equal(expected[..then.Length], then.Sequence.ToArray()));
        writer.Reset();
        Assert.Equal((0, 0), (source.Outstanding, writer.Written.Length));
    }

    [Fact]
    public void Its_default_size_fits_a_small_pool_and_a_refusal_loses_nothing()
    {
        using var source = new KilobytePool();
        using var writer = new BufferWriter(source);
        Fails(BufferError.Exhausted, () => writer.GetSpan(1025));
        writer.Write(TestBytes.Of(4096));
        Fails(BufferError.Exhausted, () => writer.GetSpan());
        Assert.Equal(TestBytes.Of(4096), writer.Written.ToArray());
    }

    [Fact]
    public void An_unused_buffer_is_traded_for_a_larger_one()
    {
        using var source = new KilobytePool(new PoolProperties(Count: 1, Size: 1024));
        using var writer = new BufferWriter(source, segmentSize: 16);
        Assert.Equal((16, 500), (writer.GetSpan().Length, writer.GetSpan(500).Length));
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void Writing_again_after_a_reset_allocates_nothing()
    {
        using var source = new KilobytePool();
        using var writer = new BufferWriter(source);
        var bytes = TestBytes.Of(3000);
        long garbage = 0;
        for (var round = 0; round < 10; round++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            writer.Write(bytes);
            writer.Reset();
            garbage = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, garbage);
    }

    [Fact]
    public void It_writes_to_map_only_memory()
    {
        var allocator = new RecordingAllocator { MapOnly = true };
        using var writer = new BufferWriter(allocator, segmentSize: 64);
        writer.Write(TestBytes.Of(200));
        Assert.Equal(TestBytes.Of(200), writer.Written.ToArray());
        writer.Reset();
        Assert.Equal((0, 4), (allocator.OpenMaps, allocator.Freed));
    }

    [Fact]
    public void Misuse_is_refused()
    {
        Assert.Throws<ArgumentNullException>("source", () => new BufferWriter(null!));
        Assert.Throws<ArgumentOutOfRangeException>("segmentSize", () => new BufferWriter(Allocator.SystemMemory, 0));
        var writer = new BufferWriter(Allocator.SystemMemory);
        Assert.Throws<ArgumentOutOfRangeException>("sizeHint", () => writer.GetMemory(-1));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => writer.Advance(1));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => writer.Advance(writer.GetSpan().Length + 1));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => writer.Advance(-1));
        Assert.True(writer.Written.IsEmpty);

        writer.Dispose();
        writer.Dispose();
#pragma warning disable ALG1003 // Each use throws.
        Action[] uses = [() => writer.GetSpan(), () => writer.Advance(0), () => _ = writer.Written, writer.Reset];
#pragma warning restore ALG1003
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
    }
}
