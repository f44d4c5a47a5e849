using System.Runtime.InteropServices;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

/// <summary>A manager keeps what is worth keeping, and takes little more memory than it accounts for.</summary>
public sealed partial class EconomyTests
{
    private const int KiB = 1 << 10;
    private const int MiB = 1 << 20;

    private readonly ProbeAllocator _allocator = new();

    [Fact]
    public async Task Buffers_that_another_thread_holds_do_not_use_up_the_cap()
    {
        using var manager = new OpenManager(new BufferManagerOptions { MaxRetainedBytes = 4 * KiB }, _allocator);
        List<OpenManager.Sample> held = await Eventually.OnThread(() =>
        {
            Acquire(manager, 4, KiB).ForEach(sample => sample.Release());
            return Acquire(manager, 4, KiB);
        });
        for (int use = 0; use < 100; use++) manager.Acquire(100).Release();
        Assert.Equal(5, _allocator.Requests.Count);
        held.ForEach(sample => sample.Release());
    }

    [Theory]
    [InlineData(8 * KiB, 8 * KiB + 1)]
    [InlineData(8 * KiB, 5 * KiB)]
    [InlineData(0, int.MaxValue)]
    public void A_request_that_dropping_could_not_serve_drops_nothing(long budget, int size)
    {
        using var manager = new OpenManager(new BufferManagerOptions { MaxBytes = budget, Count = 3, Size = KiB });
        using OpenManager.Sample held = manager.Acquire(4 * KiB);
        Assert.False(manager.Serves(size));
        Assert.Equal(3 * KiB, manager.RetainedBytes);
    }

    [Fact]
    public void An_allocator_without_room_is_asked_a_few_times_however_many_buffers_are_retained()
    {
        var allocator = new Rationed { Blocks = 1000 };
        using var manager = new OpenManager(new BufferManagerOptions { Count = 1000, Size = 64 }, allocator);
        Assert.False(manager.Serves(KiB));
        Assert.Equal((3, 0), (allocator.Refusals, manager.RetainedBytes));
    }

    [Fact]
    public void Only_as_much_is_dropped_as_the_allocator_needs()
    {
        _allocator.Room = 10 * KiB;
        using var manager = new OpenManager(new BufferManagerOptions { Count = 10, Size = KiB }, _allocator);
        using OpenManager.Sample sample = manager.Acquire(2 * KiB);
        Assert.Equal(8 * KiB, manager.RetainedBytes);
    }

    [Fact]
    public void The_largest_size_is_what_the_budget_and_the_allocator_admit()
    {
        using var segment = new SharedMemoryAllocator(SharedMemory.Peer.NewName(), 1000);
        using var budgeted = new Messages(new BufferManagerOptions { MaxBytes = 1000 });
        using var onSegment = new Messages(segment);
        Assert.All<IBufferSource>([segment, budgeted, onSegment], source =>
        {
            Assert.Equal((true, false), (source.Serves(source.MaxBufferSize), source.Serves(source.MaxBufferSize + 1)));
            Assert.InRange(source.MaxBufferSize, 950, 1000);
        });
    }

    [Theory]
    [InlineData(4096, 2048)]
    [InlineData(8192, 1024)]
    [InlineData(2048, 4096)]
    [InlineData(512, 2048)]
    public void Aligned_buffers_take_little_more_than_their_budget(int size, int served)
    {
        using var manager = new Sectors();
        var held = new List<BufferRef>();
        while (manager.TryAcquire(size, out BufferRef buffer)) held.Add(buffer);

        Assert.Equal((served, (long)served * size), (held.Count, manager.OutstandingBytes));
        Assert.All(held, buffer => Assert.Equal(0, Bytes.AddressOf(buffer) % 4096));
        Assert.Equal(served, held.Select(Bytes.AddressOf).Distinct().Count());
        Assert.InRange(BytesOfArrays(held), 0, served * Math.Max(size, 4096L) * 8 / 7);
        held.ForEach(buffer => buffer.Release());
    }

    [Fact]
    public void Aligned_buffers_never_overlap_and_freed_slots_are_used_again()
    {
        using var manager = new PrefixedSectors();
        var (random, held) = (new Random(1), new List<(BufferRef Buffer, byte Fill)>());
        for (int step = 0; step < 3000; step++)
        {
            if (held.Count == 100)
            {
                int pick = random.Next(held.Count);
                Assert.Equal(-1, Bytes.OfWhole(held[pick].Buffer).AsSpan().IndexOfAnyExcept(held[pick].Fill));
                held[pick].Buffer.Release();
                held.RemoveAt(pick);
            }

            BufferRef buffer = manager.Acquire(random.Next(2200));
            Assert.Equal(0, Bytes.AddressOf(buffer) % 512);
            Bytes.FillWhole(buffer, (byte)step);
            held.Add((buffer, (byte)step));
        }

        Assert.InRange(BytesOfArrays(held.Select(it => it.Buffer)), 0, 3 * manager.OutstandingBytes);
        held.ForEach(it => it.Buffer.Release());
    }

    [Fact]
    public async Task A_block_that_is_slow_to_free_in_an_idle_round_holds_up_no_other_call()
    {
        using var allocator = new SlowToFree();
        var manager = new OpenManager(new BufferManagerOptions { IdleSeconds = 1 }, allocator);
        manager.Acquire(1).Release();
        Assert.True(allocator.Freeing.Wait(Eventually.Bound));
        await Eventually.OnThread(() =>
        {
            manager.Trim();
            manager.Dispose();
        });
        allocator.MayFinish.Set();
        Eventually.True(() => manager.OutstandingBytes == 0);
    }

    private static List<OpenManager.Sample> Acquire(OpenManager manager, int count, int size) =>
        [.. Enumerable.Range(0, count).Select(_ => manager.Acquire(size))];

    private static long BytesOfArrays(IEnumerable<BufferRef> buffers) => buffers
        .Select(buffer => MemoryMarshal.TryGetArray(buffer.Memory, out ArraySegment<byte> segment) ? segment.Array! : [])
        .Distinct()
        .Sum(array => (long)array.Length);

    [BufferManager(MaxBytes = 8 * MiB, Alignment = 4096)]
    private sealed partial class Sectors;

    [BufferManager(MaxRetainedBytes = 0, Alignment = 512, Prefix = 20, Padding = 3)]
    private sealed partial class PrefixedSectors;

    /// <summary>Gives so many blocks in its whole life.</summary>
    private sealed class Rationed() : Allocator("Rationed")
    {
        public int Blocks { get; set; }

        public int Refusals { get; private set; }

        protected override MemoryBlock? AllocateBlock(int size, int alignment)
        {
            if (Blocks-- > 0) return new Unmapped(size, () => { });
            Refusals++;
            return null;
        }
    }

    private sealed class SlowToFree() : Allocator("Slow"), IDisposable
    {
        public ManualResetEventSlim Freeing { get; } = new();

        public ManualResetEventSlim MayFinish { get; } = new();

        public void Dispose() => MayFinish.Set();

        protected override MemoryBlock? AllocateBlock(int size, int alignment) => new Unmapped(size, () =>
        {
            Freeing.Set();
            MayFinish.Wait();
        });
    }

    private sealed class Unmapped(int size, Action onFree) : MemoryBlock(size)
    {
        protected override void Free() => onFree();
    }
}
