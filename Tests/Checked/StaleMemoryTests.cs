using System.Buffers;
using System.Runtime.InteropServices;

namespace AllocGen.Tests;

public sealed class StaleMemoryTests
{
    // Each takes a memory from a source, and returns it with what ends it.
    private static readonly Dictionary<string, Func<IBufferSource, (ReadOnlyMemory<byte>, Action)>> s_ways = new()
    {
        ["reference"] = source => From(source, buffer => buffer.Memory),
        ["writable"] = source => From(source, buffer => buffer.WritableMemory),
        ["typed"] = source => From(source, buffer => buffer.As<byte>().Memory),
        ["map"] = source => From(source, buffer =>
        {
            using ReadMap map = buffer.MapRead();
            return map.Memory;
        }),
        ["rental"] = source =>
        {
            IMemoryOwner<byte> owner = source.AsMemoryPool().Rent(8);
            return (owner.Memory, owner.Dispose);
        },
        ["writer"] = source =>
        {
            var writer = new BufferWriter(source);
            return (writer.GetMemory(8), writer.Dispose);
        },
        ["sequence"] = source =>
        {
            using var writer = new BufferWriter(source);
            writer.Write("eight..."u8);
            BufferSequence sequence = writer.Detach();
            return (sequence.Bytes.First, sequence.Dispose);
        },
    };

    public static TheoryData<string> Ways => [.. s_ways.Keys];

    [Theory, MemberData(nameof(Ways))]
    public void A_memory_works_until_its_buffer_is_released_and_then_throws_although_that_is_reused(string way)
    {
        using var pool = new OneSlot();
        using var manager = new OpenManager();
        foreach (IBufferSource source in new IBufferSource[] { pool, manager, pool.Lease(), Allocator.SystemMemory })
        {
            (ReadOnlyMemory<byte> memory, Action end) = s_ways[way](source);
            Assert.Equal(memory.Length, memory.Span.Length);
            Assert.True(MemoryMarshal.TryGetArray(memory, out _));
            memory.Pin().Dispose();

            end();
            Assert.True(source.TryAcquire(8, out BufferRef next));
            string[] mentions = ["Acquired in StaleMemoryTests.", "Released in StaleMemoryTests.A_memory_works", "StaleMemoryTests.cs:"];
            Misuse.Fails(BufferError.Stale, () => memory.Span, mentions);
            Misuse.Fails(BufferError.Stale, () => memory.Pin(), mentions);
            Misuse.Fails(BufferError.Stale, () => MemoryMarshal.TryGetArray(memory, out _), mentions);
            next.Release();
        }
    }

    [Fact]
    public void A_memory_outlives_a_move_and_its_own_reference_while_another_holds_the_buffer()
    {
        BufferRef first = BufferRef.Wrap(new byte[] { 1, 2, 3 });
        ReadOnlyMemory<byte> memory = first.Memory;
        BufferRef moved = first.Move(), share = moved.Share(1, 1);
        moved.Release();
        Assert.Equal([1, 2, 3], memory.Span.ToArray());
        Assert.Equal(memory.Slice(1, 1), share.Memory);
        share.Release();
        Misuse.Fails(BufferError.Stale, () => memory.Span);
    }

    [Fact]
    public unsafe void A_pinned_buffer_is_neither_reused_nor_freed_until_its_last_pin_goes()
    {
        var allocator = new ProbeAllocator();
        var pool = new OneSlot(allocator);
        OneSlot.Sample sample = pool.Acquire();
        sample.WritableSpan[1] = 7;
        MemoryHandle first = sample.Memory[1..].Pin(), copy = first, second = sample.Memory.Pin();
        sample.Release();
        Assert.False(pool.TryAcquire(out OneSlot.Sample _));
        pool.Dispose();
        Assert.Equal(7, *(byte*)first.Pointer);

        first.Dispose();
        copy.Dispose();
        Assert.Equal(1, allocator.LiveBlocks);
        second.Dispose();
        Assert.Equal(0, allocator.LiveBlocks);
    }

    [Fact]
    public void A_stale_reference_tells_its_own_history_however_often_the_buffer_was_reused()
    {
        using var pool = new OneSlot();
        OneSlot.Sample stale = Take(pool), moved = Pass(stale);
        Drop(moved);
        for (int round = 0; round < 100; round++) pool.Acquire().Release();
        Misuse.Fails(BufferError.Stale, stale.Release, "OneSlot", "Acquired in StaleMemoryTests.Take at",
            "Released in StaleMemoryTests.Drop at", "This reference ended in StaleMemoryTests.Pass at");
    }

    [Fact]
    public void An_arenas_memory_throws_after_the_reset_that_drops_it()
    {
        using var arena = new Scratch();
        Memory<byte> kept = arena.AllocateMemory(8);
        ArenaMark mark = arena.Mark();
        Memory<byte> dropped = arena.AllocateMemory(8);
        arena.Reset(mark);
        Assert.Equal(0xCD, kept.Span[0]);
        Misuse.Fails(BufferError.Stale, () => dropped.Span, "Allocated in StaleMemoryTests.An_arenas",
            "Reset in StaleMemoryTests.An_arenas");
    }

    private static OneSlot.Sample Take(OneSlot pool) => pool.Acquire();

    private static OneSlot.Sample Pass(OneSlot.Sample sample) => sample.Move();

    private static void Drop(OneSlot.Sample sample) => sample.Dispose();

    private static (ReadOnlyMemory<byte>, Action) From(IBufferSource source, Func<BufferRef, ReadOnlyMemory<byte>> view)
    {
        Assert.True(source.TryAcquire(8, out BufferRef buffer));
        return (view(buffer), buffer.Release);
    }
}

[Arena]
internal sealed partial class Scratch;
