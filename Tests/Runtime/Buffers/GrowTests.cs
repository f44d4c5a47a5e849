using AllocGen.Tests.Support;
using CsCheck;

namespace AllocGen.Tests.Buffers;

public sealed partial class GrowTests
{
    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void The_only_reference_grows_in_place_where_there_is_room(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef buffer = origin.Acquire();
        buffer.SetLength(10);
        using BufferRef grown = buffer.Grow(Origin.Size);
        Assert.False(buffer.IsAlive);
        Assert.Equal((Origin.Size, true, 1), (grown.Length, grown.IsWritable, origin.Outstanding));
        Assert.Equal(Bytes.Counting(0, 10), Bytes.Of(grown)[..10]);
        Assert.Equal(kind == OriginKind.GuardedPool ? 0 : 10, Bytes.Of(grown)[10]);
    }

    [Theory, MemberData(nameof(Origin.WithHeader), MemberType = typeof(Origin))]
    public void A_shared_or_full_buffer_grows_into_a_copy_with_its_header(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire(10);
        buffer.GetWritableHeader<MediaHeader>().MediaStart = 7;
        using BufferRef fromShared = buffer.AddRef().Grow(11), fromFull = fromShared.Copy().Grow(1000);
        Assert.Equal((10, 11, 1000), (buffer.Length, fromShared.Length, fromFull.Length));
        Assert.All([buffer, fromShared, fromFull], each =>
        {
            Assert.Equal((7, true), (each.GetHeader<MediaHeader>().MediaStart, each.IsWritable));
            Assert.Equal(Bytes.Counting(0, 10), Bytes.Of(each)[..10]);
        });
    }

    [Fact]
    public void Growth_keeps_the_padding_and_zeroes_what_the_policy_says() => Seeded.Check(
        Gen.Select(Gen.Int[0, 64], Gen.Int[0, 8]), cases: 200, sizes =>
        {
            using var pool = new GuardedFrames();
            BufferRef buffer = pool.Acquire();
            Bytes.FillWhole(buffer, 1);
            buffer.SetLength(sizes.Item1);
            using BufferRef grown = buffer.Grow(sizes.Item1 + sizes.Item2);
            byte[] after = Bytes.OfWhole(grown)[grown.Offset..];
            Assert.Equal([.. Enumerable.Repeat((byte)1, sizes.Item1), .. new byte[sizes.Item2 + 4]], after[..(grown.Length + 4)]);
            Assert.Equal(grown.Length > 64 ? 1 : 0, pool.OverflowCount);
        });

    [Fact]
    public void A_growth_that_fails_leaves_the_reference_as_it_was()
    {
        using var manager = new Tight();
        using BufferRef buffer = manager.Acquire(8);
#pragma warning disable ALG1001, ALG1002, ALG1003, ALG2002, ALG3003 // Each call throws, so it ends nothing and returns nothing.
        Misuse.Rejects("length", () => buffer.Grow(7), "SetLength");
        Misuse.Rejects("length", () => buffer.Grow(int.MinValue));
        Misuse.Rejects("length", () => buffer.Grow(int.MaxValue));
        Misuse.Fails(BufferError.Exhausted, () => buffer.Grow(4096), "MaxBytes");
        using (buffer.MapRead()) Misuse.Fails(BufferError.Mapped, () => buffer.Grow(9));
#pragma warning restore ALG1001, ALG1002, ALG1003, ALG2002, ALG3003
        Assert.Equal((8, true, 1), (buffer.Length, buffer.IsWritable, manager.OutstandingCount));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_release_callback_that_throws_does_not_cost_the_copy(int length)
    {
        BufferRef original = BufferRef.WrapReadOnly(new byte[] { 1, 2, 3 }, () => throw new IOException());
        using BufferRef copy = length == 3 ? original.MakeWritable() : original.Grow(length);
        Assert.Equal([1, 2, 3], copy.Span[..3].ToArray());
    }

    [BufferManager(MaxBytes = 1024, Prefix = 1)]
    private sealed partial class Tight;
}
