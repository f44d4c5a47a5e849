using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Allocators;

[Collection(nameof(Alone))]
public sealed partial class CollectionTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_dropped_source_is_collected_with_its_system_memory(bool isPool) =>
        Assert.All(Detached(() =>
        {
            IBufferSource source = isPool ? new OneSlot() : new OpenManager();
            BufferRef buffer = Acquire(source);
            WeakReference memory = ArrayOf(buffer);
            using (BufferRef share = buffer.Share(0, 1)) share.MapRead().Unmap();
            ValueTask<OneSlot.Sample>? waiter = (source as OneSlot)?.AcquireAsync();
            buffer.Release();
            if (waiter is { } served) Eventually.Completed(served).Release();
            Acquire(source).Release();
            return new[] { new WeakReference(source), memory };
        }), Eventually.Collected);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_ended_reference_does_not_keep_freed_memory(bool isPool)
    {
        IBufferSource source = isPool ? new OneSlot() : new OpenManager();
        BufferRef buffer = Acquire(source);
        WeakReference memory = Detached(() => ArrayOf(buffer));
        buffer.Release();
        ((IDisposable)source).Dispose();
        Eventually.Collected(memory);
        Assert.False(buffer.IsAlive);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_buffer_outlives_its_source_and_is_freed_once(bool isPool)
    {
        var allocator = new ProbeAllocator();
        BufferRef buffer = Detached(() =>
        {
            using IDisposable source = isPool ? new OneSlot(allocator) : new OpenManager(allocator);
            return Acquire((IBufferSource)source);
        });
        Collect();
        Bytes.Number(buffer);
        Assert.Equal(0, allocator.Frees);
        buffer.Release();
        Assert.Equal(1, allocator.Frees);
    }

    [Fact]
    public void A_buffer_returns_to_a_source_that_was_dropped_undisposed()
    {
        var allocator = new ProbeAllocator();
        int returns = 0;
        BufferRef[] buffers = Detached(() =>
        {
            var pool = new OneSlot();
            pool.SampleReturned += (_, _) => returns++;
            return new[] { Acquire(pool), Acquire(new KeepsNothing(allocator)) };
        });
        Collect();
        Array.ForEach(buffers, buffer => buffer.Release());
        Assert.Equal((1, 1), (returns, allocator.Frees));
    }

    [Fact]
    public void No_finalizer_frees_other_memory()
    {
        var allocator = new ProbeAllocator();
        WeakReference[] dropped = Detached(() =>
        {
            IBufferSource[] sources = [new OneSlot(allocator), new OpenManager(allocator), allocator];
            Assert.All(sources.Select(Acquire), buffer => Assert.True(buffer.IsAlive));
            return sources[..2].Select(source => new WeakReference(source)).ToArray();
        });
        Assert.All(dropped, Eventually.Collected);
        Collect();
        Assert.Equal(3, allocator.LiveBlocks);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_span_kept_too_long_keeps_its_system_memory(bool isPool)
    {
        Span<byte> span = SpanOfFreedBuffer(isPool ? new OneSlot() : new OpenManager(), out WeakReference memory);
        Collect();
        Assert.True(memory.IsAlive);
        Assert.Equal(CheckedMode.IsEnabled ? Enumerable.Repeat((byte)0xDD, 16) : Bytes.Counting(0, 16), span.ToArray());
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Span<byte> SpanOfFreedBuffer(IBufferSource source, out WeakReference memory)
    {
        using var owner = (IDisposable)source;
        using BufferRef buffer = Acquire(source);
        Bytes.Number(buffer);
        memory = ArrayOf(buffer);
#pragma warning disable ALG1003 // The mistake whose harm is tested.
        return buffer.WritableSpan;
#pragma warning restore ALG1003
    }

    private static BufferRef Acquire(IBufferSource source) => source.TryAcquire(16, out BufferRef buffer) ? buffer : default;

    private static WeakReference ArrayOf(BufferRef buffer) =>
        new(MemoryMarshal.TryGetArray(buffer.Memory,
            out ArraySegment<byte> segment) ? segment.Array : throw new InvalidOperationException());

    /// <summary>Runs a call in a frame of its own, so that its temporaries keep nothing alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T Detached<T>(Func<T> call) => call();

    private static void Collect()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
    }

    [BufferManager(MaxRetainedBytes = 0)]
    private sealed partial class KeepsNothing;
}
