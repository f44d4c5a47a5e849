using System.Buffers;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

#pragma warning disable ALG1003, ALG3001 // These tests use references that have ended, to see every call throw.

public sealed class EndedReferenceTests
{
    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void An_ended_reference_is_stale_however_it_ended(OriginKind kind)
    {
        using var origin = new Origin(kind);
        Action<BufferRef>[] endings = [b => b.Release(), b => b.Dispose(), b => b.Move().Release(), b => b.MakeWritable().Release()];
        foreach (Action<BufferRef> end in endings)
        {
            BufferRef buffer = origin.AcquireUnwritten();
            BufferRef share = buffer.Share(1, 2);
            int hash = buffer.GetHashCode();
            end(share);
            end(buffer);
            using BufferRef successor = origin.AcquireUnwritten();
            AssertStale(buffer, successor);
            AssertStale(share, successor);
            Assert.Equal(hash, buffer.GetHashCode());
        }
    }

    [Fact]
    public void A_default_reference_is_stale()
    {
        using BufferRef live = BufferRef.Wrap(new byte[4]);
        AssertStale(default, live);
    }

    [Fact]
    public void A_typed_sample_keeps_the_checks()
    {
        using var pool = new Frames();
        Frames.Sample ended = pool.Acquire();
        ended.Release();
        Assert.All([ended, default], sample =>
        {
            Assert.False(sample.IsAlive || sample.IsWritable);
            sample.Dispose();
            Action[] uses =
            [
                () => _ = sample.Header, () => _ = sample.WritableHeader, () => _ = sample.Span, () => _ = sample.WritableSpan,
                () => sample.AddRef().Release(), () => sample.Move().Release(), () => sample.Release(),
            ];
            Assert.All(uses, use => Misuse.Fails(BufferError.Stale, use, "Sample"));
        });
    }

    private static void AssertStale(BufferRef stale, BufferRef live)
    {
        Assert.False(stale.IsAlive || stale.IsWritable || stale.Equals(live));
        Assert.NotEmpty(stale.ToString());
        Action<BufferRef>[] uses =
        [
            b => _ = b.ReferenceCount, b => _ = b.MemoryType, b => _ = b.Offset, b => _ = b.Length, b => _ = b.Capacity,
            b => b.SetLength(0), b => b.SetLength(-1), b => b.Resize(0, 0),
            b => _ = b.Span, b =>
                _ = b.Memory, b => _ = b.WritableSpan, b => _ = b.WritableMemory, b => _ = ((IMemoryOwner<byte>)b).Memory,
            b => b.HasHeader<int>(), b => b.GetHeader<MediaHeader>(), b => b.GetWritableHeader<MediaHeader>(),
            b => b.MapRead().Unmap(), b => b.MapWrite().Unmap(), b => b.MapReadWrite().Unmap(),
            b => AnyMap.TryOpen(b, MapMode.Read), b => AnyMap.TryOpen(b, MapMode.Write), b => AnyMap.TryOpen(b, MapMode.ReadWrite),
            b => b.AddRef().Release(), b =>
                b.Share(0, 0).Release(), b => b.Share(-1, -1).Release(), b => b.Copy().Release(), b => b.Copy(0, 0).Release(),
            b => b.Concat(live).Release(), b => live.Concat(b).Release(), b => b.IsAdjacentTo(live), b => live.IsAdjacentTo(b),
            b => b.AsStream().Dispose(), b => b.MakeWritable().Release(), b => b.Move().Release(), b => b.Release(),
        ];
        Assert.All(uses, use => Misuse.Fails(BufferError.Stale, () => use(stale), "BufferRef"));
        Assert.All([stale], reference => reference.Dispose());
        Assert.True(live.IsWritable);
    }
}
