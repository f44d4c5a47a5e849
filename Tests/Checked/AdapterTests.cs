using System.Buffers;
using System.Runtime.CompilerServices;

namespace AllocGen.Tests;

#pragma warning disable ALG1003 // Memory is used after its release on purpose.

/// <summary>Writers, sequences, rentals and typed references, none of which is reused across hand-outs.</summary>
public sealed partial class AdapterTests : IDisposable
{
    private readonly Buffers _buffers = new();

    public void Dispose() => _buffers.Dispose();

    [Fact]
    public void A_writers_memory_and_sequence_are_stale_after_a_reset_even_once_it_writes_again()
    {
        using var writer = new BufferWriter(_buffers, segmentSize: 4);
        Memory<byte> room = Fill(writer);
        ReadOnlySequence<byte> written = writer.Written;
        Finish(writer.Reset);
        writer.Write("stranger"u8);

        IsStale(() => _ = room.Span, nameof(Fill));
        IsStale(() => written.ToArray(), nameof(Fill));
    }

    [Fact]
    public void A_sequences_bytes_are_good_until_their_buffers_last_reference_ends()
    {
        var writer = new BufferWriter(_buffers, segmentSize: 4);
        Fill(writer);
        BufferSequence message = writer.Detach(), part = message.Share(1, 6);
        ReadOnlySequence<byte> bytes = part.Bytes;
        writer.Dispose();
        message.Dispose();
        Assert.Equal("bcdefg"u8, bytes.ToArray());

        Finish(part.Dispose);
        IsStale(() => bytes.ToArray(), nameof(Fill));
    }

    [Fact]
    public void A_rentals_memory_is_stale_once_it_is_disposed()
    {
        IMemoryOwner<byte> rental = Rent(_buffers.AsMemoryPool());
        Memory<byte> memory = rental.Memory;
        Finish(rental.Dispose);
        using IMemoryOwner<byte> next = _buffers.AsMemoryPool().Rent();
        IsStale(() => memory.Pin(), nameof(Rent));
    }

    [Fact]
    public void A_typed_memory_goes_stale_and_its_pin_holds_the_buffer()
    {
        BufferRef<int> numbers = _buffers.Acquire<int>(4);
        Memory<int> memory = numbers.WritableMemory;
        Assert.Equal(unchecked((int)0xCDCDCDCD), memory.Span[3]);
        using (memory[1..].Pin())
        {
            Finish(numbers.Release);
            Assert.Equal(0, _buffers.RetainedBytes);
        }

        using BufferRef<int> next = _buffers.Acquire<int>(4);
        next.WritableMemory.Span.Clear();
        IsStale(() => _ = memory.Span, nameof(A_typed_memory_goes_stale_and_its_pin_holds_the_buffer));
    }

    [Fact]
    public void A_scope_finds_a_sequence_that_was_never_disposed()
    {
        using var scope = new LeakScope();
        using var writer = new BufferWriter(_buffers, segmentSize: 4);
        Fill(writer);
        using BufferSequence message = writer.Detach(3);
        writer.Reset();
        Assert.Equal(nameof(Fill), Assert.Single(scope.GetOutstanding()).Member);
    }

    [Fact]
    public void A_managers_oldest_buffer_is_reused_first_also_after_a_collection_has_moved_them()
    {
        BufferRef[] buffers = [.. Enumerable.Range(0, 4).Select(_ => (BufferRef)_buffers.Acquire(8))];
        byte[]?[] arrays = [.. buffers.Select(buffer => buffer.Segment.Array)];
        Array.ForEach(buffers, buffer => buffer.Release());

        // Holding a reused buffer through full collections makes the manager replace its size class.
        using BufferRef first = _buffers.Acquire(8);
        for (int collection = 0; collection < 4; collection++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        using BufferRef second = _buffers.Acquire(8), third = _buffers.Acquire(8);
        Assert.Equal(arrays[..3], [first.Segment.Array, second.Segment.Array, third.Segment.Array], ReferenceEqualityComparer.Instance);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static Memory<byte> Fill(BufferWriter writer)
    {
        Memory<byte> room = writer.GetMemory();
        writer.Write("abcdefgh"u8);
        return room;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static IMemoryOwner<byte> Rent(MemoryPool<byte> pool) => pool.Rent();

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    private static void Finish(Action release) => release();

    private static void IsStale(Action use, string acquirer) =>
        Misuse.Fails(BufferError.Stale, use, $"Acquired in AdapterTests.{acquirer}", "Released in AdapterTests.Finish");

    [BufferManager]
    private sealed partial class Buffers;
}
