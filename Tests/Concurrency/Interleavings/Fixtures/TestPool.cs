namespace AllocGen.Tests;

/// <summary>A pool whose policy is chosen at run time.</summary>
internal sealed class TestPool(SamplePoolAttribute policy, CountingAllocator memory) : SamplePool(memory), IDeclared<SamplePoolAttribute>
{
    public SamplePoolAttribute Policy => policy;

    public CountingAllocator Memory { get; } = memory;

    public static TestPool Create(int count, Seating seating, Zeroing zero = default, bool mapOnly = false, bool trackLeaks = false)
    {
        var pool = new TestPool(new() { Count = count, Size = 16, Zero = zero, TrackLeaks = trackLeaks }, new CountingAllocator(mapOnly));
        pool.Seat(count, seating);
        return pool;
    }

    /// <summary>Waits for a sample, blocking or not as the seed has it.</summary>
    public BufferRef WaitEitherWay(CancellationToken token = default) =>
        Race.Pick(true, false) ? Acquire(token) : Race.Await(AcquireAsync(token));

    public void UseUnlessCancelled(CancellationToken token)
    {
        try
        {
            WaitEitherWay(token).Use();
        }
        catch (OperationCanceledException error)
        {
            Assert.Equal(token, error.CancellationToken);
        }
    }

    /// <summary>Asserts that each sample is there once, no more and no less, and that disposing then frees the memory.</summary>
    public void AssertWhole()
    {
        Assert.Equal(policy.Count, FreeCount);
        BufferRef[] samples = [.. Enumerable.Range(0, policy.Count).Select(_ => this.Take())];
        Assert.False(TryAcquire(out _), "The pool handed out more samples than it has.");
        foreach (BufferRef sample in samples) Assert.Equal(1, sample.ReferenceCount);
        foreach (BufferRef sample in samples) sample.Release();
        Dispose();
        AssertFreed();
    }

    public void AssertFreed() => Assert.Equal((PoolState.Decommitted, 0, 0L), (State, OutstandingCount, Memory.LiveBytes));
}
