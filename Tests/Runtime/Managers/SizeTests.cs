using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

public sealed partial class SizeTests
{
    [Fact]
    [Trait("Mode", "Unchecked")]
    public void Every_size_gets_its_length_and_wastes_at_most_a_quarter()
    {
        using var manager = new Unbounded(new AddressSpace());
        IEnumerable<long> edges =
            from power in Enumerable.Range(8, 23)
            from eighth in Enumerable.Range(8, 8)
            from off in new[] { -1, 0, 1 }
            select ((long)eighth << power >> 3) + off;
        foreach (int size in Enumerable.Range(0, 3000).Concat(edges.Select(edge => (int)edge)).Append(int.MaxValue))
        {
            using Unbounded.Sample sample = manager.Acquire(size);
            Assert.Equal((size, size, sample.Capacity), (sample.Length, sample.Span.Length, manager.OutstandingBytes));
            Assert.InRange(sample.Capacity - size, 0, size > 256 ? sample.Capacity / 4 : 256);
        }
    }

    [Fact]
    public void A_free_buffer_of_the_same_class_is_reused()
    {
        var allocator = new ProbeAllocator();
        using var manager = new OpenManager(allocator);
        foreach (int size in new[] { 1000, 1024, 990, 5000, 1001 }) manager.Acquire(size).Release();
        Assert.Equal(2, allocator.Requests.Count);
    }

    [Fact]
    public async Task Buffers_released_on_another_thread_are_reused()
    {
        var allocator = new ProbeAllocator();
        using var manager = new OpenManager(allocator);
        for (int round = 0; round < 6; round++)
        {
            List<OpenManager.Sample> batch =
                await Eventually.OnThread(() => Enumerable.Range(0, 200).Select(_ => manager.Acquire(100)).ToList());
            batch.ForEach(sample => sample.Release());
            manager.Acquire(100).Release();
        }

        Assert.Equal(200, allocator.Requests.Count);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(-12)]
    [InlineData(int.MinValue)]
    public void A_negative_size_is_refused(int size)
    {
        using var manager = new Messages();
        manager.Acquire(0).Release();
        Misuse.Rejects("size", () => manager.Acquire(size).Release(), nameof(Messages));
        Misuse.Rejects("size", () => manager.Serves(size), nameof(Messages));
        Assert.Equal(0, manager.OutstandingCount);
    }

    [Theory]
    [InlineData(int.MaxValue)]
    [InlineData(int.MaxValue - 11)]
    public void A_size_that_overflows_with_prefix_and_padding_is_refused_and_changes_nothing(int size)
    {
        using var manager = new Messages();
        manager.Acquire(0).Release();
        Misuse.Rejects("size", () => manager.Acquire(size).Release(), nameof(Messages));
        Assert.False(manager.Serves(size));
        Assert.Equal((0, 64), (manager.OutstandingBytes, manager.RetainedBytes));
    }

    [Fact]
    public void The_largest_sizes_give_a_whole_buffer_or_a_clear_error()
    {
        using var system = new OpenManager();
        using var native = new OpenManager(Allocator.NativeMemory);
        Misuse.Fails(BufferError.Exhausted, () => system.Acquire(int.MaxValue).Release(), nameof(OpenManager), "SystemMemory");
        Assert.False(system.Serves(int.MaxValue));
        foreach (int size in new[] { (1 << 30) + 1, int.MaxValue })
        {
            using OpenManager.Sample sample = native.Acquire(size);
            sample.WritableSpan[size - 1] = 1;
            Assert.Equal((size, size), (sample.Length, sample.Capacity));
        }

        Assert.Equal(0, system.OutstandingBytes + native.OutstandingBytes + native.RetainedBytes);
    }

    [BufferManager(MaxRetainedBytes = long.MaxValue)]
    private sealed partial class Unbounded;
}
