namespace AllocGen.Tests;

/// <summary>Threads and sources that have come and gone leave nothing on the heap.</summary>
public class ChurnTests
{
    private const int Lives = 10_000;

    // Less than the smallest object for each life.
    private const int MostGrowth = Lives * 16;

    [Fact]
    public void Ten_thousand_short_lived_threads_leave_nothing()
    {
        using var pool = new PlainPool(new PoolProperties(2, 64));
        using var manager = new RoomyManager();
        AssertNoGrowth(() =>
        {
            var thread = new Thread(() =>
            {
                Use(pool);
                Use(manager);
            });
            thread.Start();
            thread.Join();
        });
        Assert.Equal((2, 64), (pool.FreeCount, manager.RetainedBytes));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Ten_thousand_short_lived_pools_leave_nothing(bool disposed) => AssertNoGrowth(() =>
    {
        var pool = new PlainPool(new PoolProperties(2, 64));
        Use(pool);
        if (disposed) pool.Dispose();
    });

    [Fact]
    public void Ten_thousand_short_lived_managers_leave_nothing() => AssertNoGrowth(() =>
    {
        using var manager = new TightManager();
        Use(manager);
    });

    /// <summary>Twice, so that the buffer gets a seat, and shared, so that the thread gets cells of its own.</summary>
    private static void Use(IBufferSource source)
    {
        for (int round = 0; round < 2; round++)
        {
            if (!source.TryAcquire(64, out BufferRef buffer)) continue;
            buffer.AddRef().Release();
            buffer.Release();
        }
    }

    /// <summary>Collects as it goes, since a weak table grows to hold whatever has not been collected yet.</summary>
    private static void AssertNoGrowth(Action live)
    {
        const int Batch = 500;
        long WeighAfter(int lives)
        {
            for (int life = 1; life <= lives; life++)
            {
                live();
                if (life % Batch == 0) GC.Collect();
            }

            return GC.GetTotalMemory(forceFullCollection: true);
        }

        long before = WeighAfter(2 * Batch);
        Assert.InRange(WeighAfter(Lives) - before, long.MinValue, MostGrowth);
    }
}
