namespace AllocGen.Tests;

/// <summary>Generated managers on real threads.</summary>
public class ManagerStressTests
{
    private readonly CountingAllocator _memory = new();

    [Theory, ThreadCounts]
    public async Task Buffers_of_mixed_sizes_end_on_other_threads(int threads)
    {
        using var manager = new RoomyManager(_memory);
        using (var parcels = new Parcels())
        {
            await Threads.Share(threads, Threads.Rounds(300_000), pattern =>
            {
                BufferRef buffer = manager.Acquire(SizeFor(pattern));
                pattern.Write(buffer.WritableSpan);
                parcels.Swap(pattern, buffer);
            });
        }

        AssertWhole(manager);
    }

    [Theory, ThreadCounts]
    public async Task The_budget_and_the_cap_hold_while_buffers_are_trimmed(int threads)
    {
        using var manager = new TightManager(_memory);
        await Threads.Share(threads, Threads.Rounds(100_000), pattern =>
        {
            if (pattern.Round % 500 == 499) manager.Trim();
            if (!manager.TryAcquire(SizeFor(pattern), out var first)) return;
            if (manager.TryAcquire(2 * SizeFor(pattern), out var second)) pattern.Use(second);
            pattern.Use(first);
        });

        Assert.InRange(_memory.PeakBytes, 1, TightManager.Budget);
        Assert.InRange(_memory.LiveBytes, 0, TightManager.Retained);
        manager.Acquire(TightManager.Budget).Release();
        AssertWhole(manager);
    }

    [Theory, ThreadCounts]
    public async Task Disposing_under_load_frees_everything(int threads)
    {
        const int Rounds = 200;
        RoomyManager[] managers = [.. Enumerable.Range(0, 400 / threads).Select(_ => new RoomyManager(_memory))];
        await Threads.Share(threads, threads * managers.Length * Rounds, pattern =>
        {
            RoomyManager manager = managers[pattern.Round / Rounds];
            if (pattern.Round % Rounds == Rounds - 1 && pattern.Thread == pattern.Round / Rounds % threads) manager.Dispose();
            if (manager.TryAcquire(SizeFor(pattern), out var buffer)) pattern.Use(buffer);
        });
        Assert.NotEqual(0, _memory.Allocated);
        Assert.Equal(0, _memory.LiveBytes);
    }

    private static int SizeFor(Pattern pattern) => 64 << ((pattern.Thread + pattern.Round / 8) % 6);

    private void AssertWhole(BufferManager manager)
    {
        Assert.Equal((0, _memory.LiveBytes), (manager.OutstandingCount, manager.RetainedBytes));
        manager.Dispose();
        Assert.Equal(0, _memory.LiveBytes);
    }
}
