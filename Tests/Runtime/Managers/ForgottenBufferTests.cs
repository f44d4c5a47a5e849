using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AllocGen.Tests.Arenas;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

/// <summary>What the GC may have, and what it may not.</summary>
[Collection(nameof(Alone))]
public sealed partial class ForgottenBufferTests
{
    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 1)]
    [InlineData(false, 100)]
    [InlineData(true, 0)]
    [InlineData(true, 100)]
    public void A_forgotten_buffers_memory_is_collected_and_it_stays_counted(bool trackLeaks, int reused)
    {
        using BufferManager manager = trackLeaks ? new Tracked() : new OpenManager();
        Cycle(manager, reused + 5);
        int forgotten = reused == 0 ? 10 : reused;
        Assert.All(Forget(manager, forgotten), Eventually.Collected);

        Assert.Equal(forgotten, manager.OutstandingCount);
        Assert.Equal(reused == 0 ? 0 : 5 * 1024, manager.RetainedBytes);
        if (trackLeaks) Assert.Equal(forgotten, manager.GetOutstanding().Count);
    }

    [Fact]
    public void A_buffer_that_is_only_held_long_is_reused_when_it_returns()
    {
        using var manager = new OpenManager();
        Cycle(manager, 4);
        List<BufferRef> held = Acquire(manager, 3);
        held.ForEach(buffer => Bytes.Number(buffer));
        Eventually.Collected(Forget(manager, 1)[0]);

        nint[] addresses = [.. held.Select(Bytes.AddressOf).Order()];
        Assert.All(held, buffer => Assert.Equal(Bytes.Counting(0, 1000), Bytes.Of(buffer)));
        held.ForEach(buffer => buffer.Release());
        held = Acquire(manager, 3);
        Assert.Equal(addresses, held.Select(Bytes.AddressOf).Order());
        held.ForEach(buffer => buffer.Release());
    }

    [Fact]
    public async Task Collections_during_use_lose_no_buffer_and_no_budget()
    {
        using var manager = new OpenManager(new BufferManagerOptions { MaxBytes = 8 * 1024 });
        using var done = new CancellationTokenSource();
        Task[] workers = [.. Enumerable.Range(0, 2).Select(_ => Eventually.OnThread(() =>
        {
            while (!done.IsCancellationRequested) Cycle(manager, 2);
        }))];
        for (int round = 0; round < 10; round++)
        {
            using OpenManager.Sample held = manager.Acquire(1000);
            for (int collection = 0; collection < 3; collection++) Collect();
        }

        await done.CancelAsync();
        await Task.WhenAll(workers);
        Assert.Equal(0, manager.OutstandingBytes);
        Cycle(manager, 8);
        Assert.Equal(8 * 1024, manager.RetainedBytes);
    }

    [Theory]
    [InlineData("arena")]
    [InlineData("manager")]
    [InlineData("pool")]
    public void A_pin_keeps_system_memory_alive_until_it_is_disposed(string source)
    {
        (MemoryHandle pin, WeakReference array) = PinInDropped(source);
        for (int collection = 0; collection < 3; collection++) Collect();
        Assert.True(array.IsAlive);
        pin.Dispose();
        Eventually.Collected(array);
    }

    private static List<BufferRef> Acquire(BufferManager manager, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => manager.Acquire(1000))];

    // In a frame of its own, since an ended reference still leads to its buffer.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Cycle(BufferManager manager, int count) => Acquire(manager, count).ForEach(buffer => buffer.Release());

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference[] Forget(BufferManager manager, int count) =>
        [.. Acquire(manager, count).Select(it => ArrayOf(it.Memory))];

#pragma warning disable ALG1001, ALG1003 // The mistakes whose harm is tested.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (MemoryHandle, WeakReference) PinInDropped(string source)
    {
        ReadOnlyMemory<byte> memory = source switch
        {
            "arena" => new SmallArena().AllocateMemory(10),
            "manager" => new OpenManager().Acquire(10).Memory,
            _ => new OneSlot().Acquire().Memory,
        };
        return (memory.Pin(), ArrayOf(memory));
    }
#pragma warning restore ALG1001, ALG1003

    private static WeakReference ArrayOf(ReadOnlyMemory<byte> memory) =>
        new(MemoryMarshal.TryGetArray(memory, out ArraySegment<byte> segment) ? segment.Array : throw new InvalidOperationException());

    private static void Collect()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    [BufferManager(TrackLeaks = true)]
    private sealed partial class Tracked;
}
