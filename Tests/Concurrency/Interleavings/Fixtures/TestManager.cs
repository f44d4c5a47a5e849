namespace AllocGen.Tests;

/// <summary>A manager whose budgets are chosen at run time.</summary>
internal sealed class TestManager(BufferManagerAttribute policy, CountingAllocator memory)
    : BufferManager(memory), IDeclared<BufferManagerAttribute>
{
    /// <summary>The capacity of the smallest size class, in which the budgets are given.</summary>
    public const int Unit = 64;

    public BufferManagerAttribute Policy => policy;

    public CountingAllocator Memory { get; } = memory;

    /// <summary>Makes a manager that has some free buffers of one unit.</summary>
    public static TestManager Create(int free, Seating seating, int budget, int retained)
    {
        var manager = new TestManager(new() { MaxBytes = budget * Unit, MaxRetainedBytes = retained * Unit }, new CountingAllocator());
        manager.Seat(free, seating);
        return manager;
    }

    /// <summary>
    /// Asserts that the accounts agree with the allocator's, that both budgets are still there in full, and that disposing frees the
    /// memory.
    /// </summary>
    public void AssertWhole()
    {
        Assert.Equal((0, 0L, Memory.LiveBytes), (OutstandingCount, OutstandingBytes, RetainedBytes));
        Assert.InRange(Memory.LiveBytes, 0, policy.MaxRetainedBytes);

        Trim();
        Assert.Equal(0, Memory.LiveBytes);
        BufferRef[] buffers = [.. Enumerable.Range(0, (int)policy.MaxBytes / Unit).Select(_ => this.Take())];
        Assert.False(TryAcquire(1, out _), "The manager went over its budget.");
        foreach (BufferRef buffer in buffers) buffer.Release();
        Assert.Equal(policy.MaxRetainedBytes, Memory.LiveBytes);

        Dispose();
        AssertFreed();
    }

    public void AssertFreed()
    {
        Assert.Equal((0, 0L), (OutstandingCount, Memory.LiveBytes));
        Assert.InRange(Memory.PeakBytes, 0, policy.MaxBytes);
    }
}
