using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed class WrapTests
{
    [Fact]
    public void Wrap_adopts_memory_and_reports_the_last_release_once()
    {
        byte[] bytes = new byte[10];
        int released = 0;
        BufferRef buffer = BufferRef.Wrap(bytes.AsMemory(2, 6), () => released++);
        Assert.Equal((0, 6, 6), (buffer.Offset, buffer.Length, buffer.Capacity));
        buffer.WritableSpan[0] = 5;
        Assert.Equal(5, bytes[2]);
        BufferRef share = buffer.Share(1, 1);
        buffer.Release();
        Assert.Equal(0, released);
        share.Release();
        share.Dispose();
        Assert.Equal(1, released);
    }

    [Fact]
    public unsafe void Wrap_adopts_an_address()
    {
        byte* bytes = stackalloc byte[4];
        int released = 0;
        using (BufferRef buffer = BufferRef.Wrap((nint)bytes, 4, () => released++))
        {
            buffer.WritableMemory.Span[3] = 8;
            Assert.Equal((nint)bytes, Bytes.AddressOf(buffer));
        }

        Assert.Equal((8, 1), (bytes[3], released));
    }

    [Fact]
    public void Nothing_can_be_wrapped()
    {
        using BufferRef memory = BufferRef.Wrap(default), readOnly = BufferRef.WrapReadOnly(default), address = BufferRef.Wrap(0, 0);
        Assert.All([memory, readOnly, address],
            buffer => Assert.True(buffer.Span.IsEmpty && buffer.Memory.IsEmpty && Bytes.Of(buffer).Length == 0));
    }

    [Fact]
    public void A_bad_range_is_refused_and_not_adopted()
    {
        Misuse.Rejects("address", () => BufferRef.Wrap(0, 1, () => Assert.Fail("Released.")).Release(), "BufferRef");
        Misuse.Rejects("length", () => BufferRef.Wrap(4096, -1, () => Assert.Fail("Released.")).Release(), "BufferRef");
    }

    [Fact]
    public void A_callback_that_throws_still_ends_the_reference_and_runs_once()
    {
        int calls = 0;
        BufferRef buffer = BufferRef.Wrap(new byte[1], () => throw new IOException($"Call {++calls}"));
        Assert.Throws<IOException>(() => buffer.Release());
        buffer.Dispose();
        Assert.Equal((false, 1), (buffer.IsAlive, calls));
    }

    [Fact]
    public void A_wrapped_array_does_not_move_while_mapped()
    {
        using BufferRef buffer = BufferRef.Wrap(Bytes.Counting(0, 32));
        using ReadMap map = buffer.MapRead();
        nint address = map.Address;
        GC.Collect(2, GCCollectionMode.Forced, blocking: true, compacting: true);
        unsafe
        {
            fixed (byte* now = buffer.Span) Assert.Equal(address, (nint)now);
        }
    }
}
