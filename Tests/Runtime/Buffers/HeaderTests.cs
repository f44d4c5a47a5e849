using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed class HeaderTests
{
    private static readonly MediaHeader s_stamped = new() { StartTime = TimeSpan.FromSeconds(3), MediaEnd = 9, IsPreroll = true };

    [Theory, MemberData(nameof(Origin.WithHeader), MemberType = typeof(Origin))]
    public void The_header_is_default_at_each_hand_out(OriginKind kind)
    {
        using var origin = new Origin(kind);
        for (int round = 0; round < 10; round++)
        {
            using BufferRef buffer = origin.AcquireUnwritten();
            Assert.Equal(default, buffer.GetHeader<MediaHeader>());
            buffer.GetWritableHeader<MediaHeader>() = s_stamped;
        }
    }

    [Fact]
    public void The_header_belongs_to_the_buffer()
    {
        using var pool = new Frames();
        using Frames.Sample other = pool.Acquire();
        Frames.Sample sample = pool.Acquire();
        sample.WritableHeader = s_stamped;
        using Frames.Sample share = sample.Share(1, 1);
        Assert.All([sample, share],
            shared => Misuse.Fails(BufferError.NotWritable, () => shared.WritableHeader = default, nameof(Frames)));
        sample.Release();
        Assert.Equal((s_stamped, default), (share.Header, other.Header));
    }

    [Theory, MemberData(nameof(Origin.WithHeader), MemberType = typeof(Origin))]
    public void Every_copy_gets_a_header_of_its_own_from_the_first_buffer(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire(), next = origin.Acquire();
        buffer.GetWritableHeader<MediaHeader>() = s_stamped;
        using BufferRef whole = buffer.Copy(), part = buffer.Copy(5, 0), joined = buffer.Concat(next), writable =
            buffer.AddRef().MakeWritable();
        Assert.All([whole, part, joined, writable], copy =>
        {
            Assert.Equal(s_stamped, copy.GetHeader<MediaHeader>());
            copy.GetWritableHeader<MediaHeader>() = default;
        });
        Assert.Equal(s_stamped, buffer.GetHeader<MediaHeader>());
    }

    [Fact]
    public void Another_type_is_the_wrong_header()
    {
        using var pool = new Frames();
        using BufferRef typed = pool.Acquire(), plain = BufferRef.Wrap(new byte[1]);
        Assert.True(typed.HasHeader<MediaHeader>());
        Assert.False(typed.HasHeader<long>() || plain.HasHeader<MediaHeader>());
        Misuse.Fails(BufferError.WrongHeader, () => typed.GetHeader<long>(), nameof(Frames), nameof(MediaHeader), nameof(Int64));
        Misuse.Fails(BufferError.WrongHeader, () => typed.GetWritableHeader<long>());
        Misuse.Fails(BufferError.WrongHeader, () => plain.GetHeader<MediaHeader>(), "no header");
    }
}
