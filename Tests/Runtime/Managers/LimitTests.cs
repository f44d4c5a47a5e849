using AllocGen.CompilerServices;
using AllocGen.Tests.Arenas;
using AllocGen.Tests.Support;
using CsCheck;

namespace AllocGen.Tests.Managers;

/// <summary>Sizes, offsets and positions near the ends of their types. The blocks have addresses and no memory.</summary>
public sealed class LimitTests
{
    private static readonly Gen<int> s_sizes = Gen.Select(
        OneOf(0, 1 << 20, 1 << 30, 7 << 28, int.MaxValue - (2 << 20), Array.MaxLength, int.MaxValue),
        Gen.Int[-70, 70],
        (edge, off) => (int)Math.Clamp((long)edge + off, 0, int.MaxValue));

    private static readonly Gen<int> s_margins = OneOf(0, 0, 1, 16, 4097, 1 << 30);
    private static readonly Gen<int> s_alignments = OneOf(1, 16, 4096, 2 << 20);

    private static readonly Gen<long> s_positions = Gen.Select(
        OneOf(0L, 1L << 31, 1L << 32, 3L << 32, long.MaxValue - 20), Gen.Int[-20, 20], (edge, off) => Math.Max(edge + off, 0));

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void A_buffer_or_copy_of_any_size_lies_in_its_block_or_is_refused() => Seeded.Check(
        Gen.Select(s_sizes, s_margins, s_margins, s_alignments, Gen.Bool),
        cases: 500,
        it =>
        {
            (int size, int prefix, int padding, int alignment, bool isManager) = it;
            padding = Math.Min(padding, int.MaxValue - prefix);
            var allocator = new Bounds();
            var policy = new BufferManagerAttribute { Prefix = prefix, Padding = padding, Alignment = alignment };
            policy.MaxRetainedBytes = long.MaxValue;
            using var manager = new PolicyManager(policy, allocator);
            var options = new AllocationOptions { Prefix = prefix, Padding = padding, Alignment = alignment };

            using (BufferRef buffer = UnlessRefused(() => isManager ? manager.Acquire(size) : allocator.Allocate(size, options)))
            {
                // Rounding up to a size class adds at most a quarter.
                Assert.True(buffer.IsAlive || (((long)prefix + size + padding) * 5 / 4) + alignment + 64 > int.MaxValue);
                if (!buffer.IsAlive) return;
                Assert.Equal((size, prefix), (buffer.Length, buffer.Offset));
                Assert.InRange(buffer.Capacity, (long)prefix + size + padding, allocator.LastSize);

                // A window that takes in the prefix and padding needs them again in its copy.
                buffer.Resize(-prefix, buffer.Capacity);
                if ((long)prefix + buffer.Length + padding > int.MaxValue) Assert.False(UnlessRefused(buffer.Copy).IsAlive);
            }

            Assert.Equal(0, manager.OutstandingBytes);
        });

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void An_arena_serves_any_count_within_a_block_or_is_unchanged() => Seeded.Check(
        Gen.Select(s_sizes, s_sizes, s_alignments),
        cases: 500,
        it =>
        {
            (int blockSize, int bytes, int alignment) = it;
            var allocator = new Bounds();
            using var arena = new PolicyArena(new() { BlockSize = Math.Max(blockSize, 1), Alignment = alignment }, allocator);
            foreach (int count in new[] { bytes / 8, bytes, -bytes })
            {
                (long, long InUse, long) before = ArenaAssert.Counts(arena);
                try
                {
                    Assert.Equal(count, arena.Allocate<long>(count).Length);
                    Assert.InRange(arena.BytesInUse - before.InUse, count * 8L, int.MaxValue);
                    Assert.InRange(arena.BytesInUse, 0, allocator.Bytes);
                }
                catch (Exception error) when (error is ArgumentOutOfRangeException or BufferException { Error: BufferError.Exhausted })
                {
                    Assert.Equal(before, ArenaAssert.Counts(arena));
                }
            }
        });

    [Fact]
    public void A_stream_reads_only_what_lies_at_its_position() => Seeded.Check(
        Gen.Select(s_positions, Gen.Int[0, 20], Gen.Bool),
        cases: 300,
        it =>
        {
            (long position, int count, bool isSequence) = it;
            byte[] bytes = Bytes.Counting(1, 10), read = new byte[count];
            using var buffer = BufferRef.Wrap(bytes);
            using var sequence = new BufferSequence();
            sequence.Append(buffer.AddRef());
            using Stream stream = isSequence ? sequence.AsStream() : buffer.AsStream();
            byte[] rest = bytes[(int)Math.Min(position, 10)..];

            Assert.Equal(position, stream.Seek(position - 10, SeekOrigin.End));
            Assert.Equal(rest.Take(count), read[..stream.Read(read)]);

            stream.Position = position;
            using var copy = new MemoryStream();
            stream.CopyTo(copy);
            Assert.Equal(rest, copy.ToArray());
            Assert.Equal(Math.Max(position, 10), stream.Position);
        });

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void A_message_may_be_longer_than_any_buffer()
    {
        using var writer = new BufferWriter(new Bounds(), segmentSize: int.MaxValue);
        for (int buffer = 0; buffer < 3; buffer++) writer.Advance(writer.GetMemory().Length);
        using BufferSequence message = writer.Detach((1L << 32) + 5), part = message.Share(int.MaxValue - 1, (1L << 31) + 2);

        Assert.Equal(((1L << 32) + 5, (1L << 31) + 2, int.MaxValue - 7L), (message.Bytes.Length, part.Bytes.Length, writer.Length));
        Misuse.Fails(BufferError.Exhausted, () => part.ToBuffer(Allocator.SystemMemory).Release());
        Misuse.Rejects("length", () => message.Share(1, long.MaxValue).Dispose());
    }

    [Fact]
    public void A_view_gives_exactly_the_ranges_within_its_segment()
    {
        string name = SharedMemory.Peer.NewName();
        using var segment = new SharedMemoryAllocator(name, 4096);
        using var view = SharedMemoryView.Open(name);
        Seeded.Check(Gen.Select(s_positions, s_sizes, OneOf(1, 1, -1)), cases: 300, it =>
        {
            var range = new SharedRange(it.Item1 * it.Item3, it.Item2);
            using BufferRef seen = UnlessRefused(() => view.Acquire(range));
            Assert.Equal(range.Offset >= 0 && (Int128)range.Offset + range.Length <= 4096, seen.IsAlive);
        });
    }

    private static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    private static BufferRef UnlessRefused(Func<BufferRef> acquire)
    {
        try
        {
            return acquire();
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or BufferException { Error: BufferError.Exhausted })
        {
            return default;
        }
    }

    private sealed class PolicyManager(BufferManagerAttribute policy, Allocator allocator)
        : BufferManager(allocator), IDeclared<BufferManagerAttribute>
    {
        public BufferManagerAttribute Policy => policy;
    }

    private sealed class Bounds() : Allocator("Bounds")
    {
        private long _blocks;

        public int LastSize { get; private set; }

        public long Bytes { get; private set; }

        protected override MemoryBlock? AllocateBlock(int size, int alignment)
        {
            (LastSize, Bytes) = (size, Bytes + size);
            return new Block((nint)(++_blocks << 32), size);
        }

        private sealed class Block(nint address, int size) : MemoryBlock(address, size)
        {
            protected override void Free()
            {
            }

            protected override bool TryCopyTo(int offset, MemoryBlock target, int targetOffset, int length)
            {
                Assert.InRange((long)targetOffset + length, 0, target.Length);
                return true;
            }
        }
    }
}
