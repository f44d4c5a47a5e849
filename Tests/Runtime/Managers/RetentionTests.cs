using System.Diagnostics;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

public sealed partial class RetentionTests
{
    private const int MiB = 1 << 20;

    private readonly ProbeAllocator _allocator = new();

    [Fact]
    public void After_a_spike_memory_falls_to_the_cap_and_then_to_the_preallocation()
    {
        using var manager = new Spiky(Allocator.NativeMemory);
        Assert.Equal(2 * MiB, manager.RetainedBytes);
        List<Spiky.Sample> spike = [.. Enumerable.Range(0, 500).Select(_ => manager.Acquire(MiB))];
        Assert.Equal((500, 500 * MiB, 0), (manager.OutstandingCount, manager.OutstandingBytes, manager.RetainedBytes));
        spike.ForEach(sample => sample.Release());
        Assert.InRange(manager.RetainedBytes, 2 * MiB, 16 * MiB);
        Eventually.True(() => manager.RetainedBytes == 2 * MiB && manager.OutstandingBytes == 0);
    }

    [Fact]
    public void Idle_trimming_frees_the_unused_and_spares_the_outstanding_and_the_preallocated()
    {
        var clock = Stopwatch.StartNew();
        using var manager = new Spiky(_allocator);
        using Spiky.Sample held = manager.Acquire(300);
        manager.Acquire(5000).Release();
        Eventually.True(() => _allocator.LiveBytes == (2 * MiB) + held.Capacity);
        Assert.True(clock.Elapsed > TimeSpan.FromSeconds(0.9));
    }

    [Fact]
    public void The_cap_is_filled_and_the_rest_is_freed_as_it_returns()
    {
        using var manager = new Capped(_allocator);
        for (int round = 0; round < 3; round++)
        {
            List<Capped.Sample> all = [.. Enumerable.Range(0, 10).Select(_ => manager.Acquire(1024))];
            Assert.All(all, (sample, index) =>
            {
                sample.Release();
                Assert.Equal(Math.Min(index + 1, 4) * 1024, manager.RetainedBytes);
                Assert.Equal(manager.RetainedBytes + manager.OutstandingBytes, _allocator.LiveBytes);
            });
        }
    }

    [Fact]
    public void A_buffer_above_the_cap_has_an_exact_capacity_and_is_not_kept()
    {
        using var manager = new Capped(_allocator);
        using var keepsNothing = new Uncached(_allocator);
        using (Capped.Sample sample = manager.Acquire(4097)) Assert.Equal(4097, sample.Capacity);
        keepsNothing.Acquire(0).Release();
        Assert.Equal((0, 0), (manager.RetainedBytes, _allocator.LiveBlocks));
    }

    [Fact]
    public async Task Trim_frees_every_free_buffer_and_no_other()
    {
        using var manager = new Preallocated(_allocator);
        await Eventually.OnThread(() =>
        {
            for (int use = 0; use < 10_000; use++) manager.Acquire(100).Release();
        });
        using Preallocated.Sample held = manager.Acquire(1000);
        Assert.Equal(4, _allocator.Requests.Count);
        manager.Trim();
        Assert.Equal((0, 1024, 1), (manager.RetainedBytes, manager.OutstandingBytes, _allocator.LiveBlocks));
    }

    [Fact]
    public void Preallocation_stops_at_the_cap()
    {
        using var manager = new Overpromised(_allocator);
        Assert.Equal((2048, 2), (manager.RetainedBytes, _allocator.LiveBlocks));
    }

    [Fact]
    public void A_preallocation_without_room_holds_nothing()
    {
        _allocator.Room = 2048;
        Misuse.Fails(BufferError.Exhausted, () => new Preallocated(_allocator).Dispose(), nameof(Preallocated));
        Assert.Equal((2, 0), (_allocator.Frees, _allocator.LiveBlocks));
    }

    [Fact]
    public void A_block_that_fails_to_free_does_not_keep_the_others()
    {
        using var manager = new Preallocated(_allocator);
        _allocator.Failing = "Free";
        Assert.Throws<IOException>(manager.Trim);
        Assert.Equal((0, 0, 0), (manager.RetainedBytes, manager.OutstandingBytes, _allocator.LiveBlocks));
    }

    [BufferManager(Count = 2, Size = MiB, MaxRetainedBytes = 16 * MiB, IdleSeconds = 1)]
    private sealed partial class Spiky;

    [BufferManager(MaxRetainedBytes = 4096)]
    private sealed partial class Capped;

    [BufferManager(MaxRetainedBytes = 0)]
    private sealed partial class Uncached;

    [BufferManager(Count = 3, Size = 1000)]
    private sealed partial class Preallocated;

    [BufferManager(Count = 100, Size = 1024, MaxRetainedBytes = 2500)]
    private sealed partial class Overpromised;
}
