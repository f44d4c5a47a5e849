using System.Buffers;
using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Threading.Channels;
using AllocGen.Tests.Support;
using CsCheck;

namespace AllocGen.Tests.Buffers;

public sealed partial class ElementTests
{
    private enum Operation { Share, Copy, SetLength, Grow, MakeWritable, Move, AddRef, Release }

    [Fact]
    public void A_pools_sizes_count_elements_and_everything_untyped_counts_bytes()
    {
        using var pool = new Audio();
        using Audio.Sample sample = pool.Acquire();
        BufferRef bytes = sample;
        Assert.Equal((10, 10, 10, 10), (pool.Properties.Size, sample.Length, sample.Span.Length, sample.WritableMemory.Length));
        Assert.Equal((1, 12), (sample.Offset, sample.Capacity));
        Assert.Equal((6, 40, 51, 40), (bytes.Offset, bytes.Length, bytes.Capacity, ((IBufferSource)pool).MaxBufferSize));
        Assert.Equal((true, false), (pool.Serves(40), pool.Serves(41)));
        Assert.Equal((4, 0), (pool.Properties.Alignment, Bytes.AddressOf(sample) % 4));
    }

    [Fact]
    public void A_size_whose_bytes_overflow_is_out_of_range()
    {
        using var manager = new Points();
        Misuse.Rejects("properties", () => new Audio(new PoolProperties(1, (1 << 30) + 1)).Dispose(), nameof(Audio));
        Misuse.Rejects("options", () => new Points(new BufferManagerOptions { Size = 1 << 30 }).Dispose(), nameof(Points));
        foreach (int count in new[] { -1, int.MinValue, 1 << 30, (int.MaxValue / 12) + 1, int.MaxValue })
        {
            Misuse.Rejects("size", () => manager.Acquire(count).Release(), nameof(Points));
            Misuse.Rejects("count", () => manager.Acquire<Point>(count).Release(), nameof(Points));
        }

        Assert.False(manager.TryAcquire(1 << 30, out Points.Sample refused));
        refused.Dispose();
        Assert.Equal(2 * 256, manager.RetainedBytes);
    }

    [Fact]
    public void As_is_the_same_reference_if_the_window_fits_the_type()
    {
        using BufferRef bytes = Allocator.SystemMemory.Allocate(16), odd = bytes.Share(0, 6), shifted = bytes.Share(2, 8);
        Misuse.Rejects("T", () => odd.As<int>(), "whole", "Int32");
        Misuse.Rejects("T", () => shifted.As<int>(), "aligned", "Int32");
        Assert.Equal((3, 4, true), (odd.As<char>().Length, shifted.As<short>().Length, bytes == bytes.As<long>()));

        using var array = BufferRef.Wrap(new byte[9].AsMemory(1));
        Misuse.Rejects("T", () => array.As<long>(), "aligned");
        Assert.Equal(0, BufferRef.Empty.As<Vector512<byte>>().Memory.Length);
        Misuse.Fails(BufferError.Stale, () => default(BufferRef).As<int>());
    }

    [Fact]
    public void A_manager_aligns_for_a_type_that_is_stricter_than_its_policy_and_still_zeroes_round_it()
    {
        using var manager = new Unaligned(new ProbeAllocator());
        List<BufferRef<Vector256<int>>> held = [.. Enumerable.Range(0, 8).Select(manager.Acquire<Vector256<int>>)];
        Assert.All(held, (buffer, count) =>
        {
            BufferRef bytes = buffer;
            Assert.Equal((count, 0), (buffer.Length, Bytes.AddressOf(bytes) % 32));
            byte[] whole = Bytes.OfWhole(bytes);
            Assert.Equal(new byte[7], whole[(bytes.Offset - 3)..bytes.Offset].Concat(whole.Skip(bytes.Offset + bytes.Length).Take(4)));
            buffer.Release();
        });
    }

    [Theory]
    [InlineData("SystemMemory")]
    [InlineData("NativeMemory")]
    public unsafe void Typed_memory_is_the_span_at_every_phase(string allocator)
    {
        using var manager = new OpenManager(Allocator.Find(allocator)!);
        using BufferRef bytes = manager.Acquire(100);
        Bytes.Number(bytes);
        for (int offset = 0; offset < 40; offset += 4)
        {
            using BufferRef<Point> points = bytes.Share(offset, 36).As<Point>();
            using MemoryHandle pin = points.Memory[1..].Pin();
            Assert.True(points.Span == points.Memory.Span);
            Assert.Equal((3, Bytes.AddressOf(points) + 12), (points.Memory.Length, (nint)pin.Pointer));
        }
    }

    [Fact]
    [Trait("Mode", "Unchecked")]
    public void A_typed_round_trip_allocates_nothing()
    {
        using var pool = new Audio();
        using var manager = new Points();
        long garbage = 0;
        for (int round = 0; round < 5; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            using (Audio.Sample sample = pool.Acquire()) sample.WritableMemory.Span[9] = 1;
            using (Points.Sample points = manager.Acquire(5)) points.WritableMemory.Span[4] = default;
            using (BufferRef<char> text = manager.Acquire<char>(30)) text.WritableMemory.Span[29] = 'x';
            garbage = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, garbage);
    }

    [Fact]
    public void Ranges_are_checked_in_elements()
    {
        using var pool = new Audio();
        using Audio.Sample sample = pool.Acquire();
        using BufferRef odd = Allocator.SystemMemory.Allocate(3);

        // In bytes, these would wrap round to 4.
        const int Wrapping = (1 << 30) + 1;
        Misuse.Rejects("offset", () => sample.Share(Wrapping, 0).Release(), "Single");
        Misuse.Rejects("length", () => sample.Copy(0, Wrapping).Release());
        Misuse.Rejects("length", () => sample.SetLength(Wrapping));
        Misuse.Rejects("length", () => sample.SetLength(12));
        Misuse.Rejects("shift", () => sample.Resize(-2, 1));
        Misuse.Rejects("next", () => sample.Concat(odd).Release());
        Assert.All([9, Wrapping, int.MinValue], length =>
        {
            using Audio.Sample other = sample.AddRef();
            Misuse.Rejects("length", () => other.Grow(length).Release());
        });
    }

    [Fact]
    public void Random_uses_through_the_interface_agree_with_arrays() =>
        Seeded.Check(Gen.Select(Gen.Enum<Operation>(), Gen.Int[0, 30], Gen.Int[0, 30]).Array[5, 40], cases: 100, program =>
        {
            using var pool = new Audio();
            using var frames = new Frames();
            using var manager = new Points();
            Run<Audio.Sample, float>(pool.Acquire(), program);
            Run<Frames.Sample, byte>(frames.Acquire(), program);
            Run<Points.Sample, Point>(manager.Acquire(7), program);
            Run<BufferRef<char>, char>(manager.Acquire<char>(9), program);
            Run<BufferRef, byte>(frames.Acquire(), program);
            Assert.Equal(0, pool.OutstandingCount + pool.OverflowCount + frames.OutstandingCount + manager.OutstandingCount);
        });

    [Fact]
    public async Task Channels_take_typed_references()
    {
        using var pool = new Audio();
        var channel = Channel.CreateBounded<Audio.Sample>(1);
        await channel.Writer.SendAsync(pool.Acquire());
        channel.Writer.Complete();
        await Assert.ThrowsAsync<ChannelClosedException>(async () => await channel.Writer.SendAsync(pool.Acquire()));
        await Assert.ThrowsAsync<BufferException>(async () => await Channel.CreateUnbounded<BufferRef<int>>().Writer.SendAsync(default));
        Assert.Equal((1, 0), (channel.Reader.ReleaseAll(), pool.OutstandingCount));
    }

    [Fact]
    public void A_debugger_shows_the_elements_and_never_throws()
    {
        BufferRef<short> buffer = BufferRef.Wrap(new byte[] { 1, 1, 2, 2 }).As<short>();
        string proxyName = buffer.GetType().GetCustomAttribute<DebuggerTypeProxyAttribute>()!.ProxyTypeName;
        Type proxy = Type.GetType(proxyName)!.MakeGenericType(typeof(short));
        object view = Activator.CreateInstance(proxy, buffer)!;
        Assert.Equal(new short[] { 0x101, 0x202 }, proxy.GetProperty("Elements")!.GetValue(view));
        Assert.StartsWith("Int16[2]", buffer.ToString(), StringComparison.Ordinal);

        buffer.Release();
        Assert.All(proxy.GetProperties(), property => Assert.True(property.GetValue(view) is null or false));
        Assert.Equal("Ended reference", buffer.ToString());
    }

    private static void Run<TBuffer, T>([Consumes] TBuffer first, (Operation, int, int)[] program)
        where TBuffer : struct, IBuffer<TBuffer, T>
        where T : unmanaged
    {
        var random = new Random(1);
        T[] Scribble([Writable] TBuffer buffer, int from)
        {
            random.NextBytes(MemoryMarshal.AsBytes(buffer.WritableSpan[from..]));
            return buffer.Span.ToArray();
        }

        T[] initial = Scribble(first, 0);
        List<(TBuffer Real, T[] Items)> live = [(first, initial)];
        foreach ((Operation operation, int a, int b) in program)
        {
            int pick = a % live.Count;
            (TBuffer real, T[] items) = live[pick];
            int offset = a % (items.Length + 1), length = b % (items.Length - offset + 1);
            switch (operation)
            {
                case Operation.Share:
                    live.Add((real.Share(offset, length), items[offset..(offset + length)]));
                    break;
                case Operation.Copy or Operation.AddRef:
                    live.Add((operation == Operation.Copy ? real.Copy() : real.AddRef(), items));
                    break;
                case Operation.SetLength:
                    real.SetLength(length);
                    live[pick] = (real, items[..length]);
                    break;
                case Operation.Grow:
                    TBuffer grown = real.Grow(items.Length + b);
                    T[] added = Scribble(grown, items.Length)[items.Length..];
                    live[pick] = (grown, [.. items, .. added]);
                    break;
                case Operation.MakeWritable or Operation.Move:
                    live[pick] = (operation == Operation.Move ? real.Move() : real.MakeWritable(), items);
                    break;
                case Operation.Release when live.Count > 1:
                    real.Release();
                    live.RemoveAt(pick);
                    break;
            }

            foreach ((TBuffer buffer, T[] expected) in live)
            {
                Assert.Equal(expected.Length, buffer.Length);
                Assert.Equal(MemoryMarshal.AsBytes(expected.AsSpan()), MemoryMarshal.AsBytes(buffer.Memory.Span));
            }
        }

        live.ForEach(it => it.Real.Release());
    }

    private record struct Point(int X, int Y, int Z);

    [SamplePool(Count = 4, Size = 10, Element = typeof(float), Alignment = 1, Prefix = 6, Padding = 5)]
    private sealed partial class Audio;

    [BufferManager(Count = 2, Size = 20, Element = typeof(Point))]
    private sealed partial class Points;

    [BufferManager(Alignment = 1, Prefix = 3, Padding = 4, Zero = Zeroing.Prefix | Zeroing.Padding)]
    private sealed partial class Unaligned;
}
