using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

public sealed partial class BudgetTests
{
    private readonly ProbeAllocator _allocator = new();

    [Fact]
    public void The_budget_counts_capacity_and_can_be_used_to_the_byte()
    {
        using var manager = new Budgeted();
        using Budgeted.Sample first = manager.Acquire(2000), second = manager.Acquire(2000);
        Assert.Equal(4096, manager.OutstandingBytes);
        Misuse.Fails(BufferError.Exhausted, () => manager.Acquire(0).Release(), nameof(Budgeted), "MaxBytes");
        Assert.False(manager.Serves(1));
        Assert.Equal((2, 4096), (manager.OutstandingCount, manager.OutstandingBytes));
    }

    [Fact]
    public void A_budget_between_two_classes_serves_its_own_size()
    {
        using var manager = new Odd();
        manager.Acquire(1000).Release();
        Assert.False(manager.Serves(1001));
    }

    [Fact]
    public async Task Retained_buffers_are_dropped_before_a_request_is_refused()
    {
        using var manager = new Budgeted(_allocator);
        _allocator.Room = 4096;
        await Eventually.OnThread(() =>
        {
            for (int use = 0; use < 10_000; use++) manager.Acquire(use % 8 * 64).Release();
        });
        using Budgeted.Sample whole = manager.Acquire(4096);
        Assert.Equal((0, 1), (manager.RetainedBytes, _allocator.LiveBlocks));
    }

    [Fact]
    public void The_budget_refuses_a_copy_and_the_reference_stays_alive()
    {
        using var manager = new Budgeted();
        using Budgeted.Sample sample = manager.Acquire(3000), other = sample.AddRef();
        Action<BufferRef>[] copies = [b => b.Copy().Release(), b => b.Concat(b).Release(), b => b.MakeWritable().Release()];
        Assert.All(copies, copy => Misuse.Fails(BufferError.Exhausted, () => copy(other), "MaxBytes"));
        Assert.Equal((true, 2, 1), (other.IsAlive, sample.ReferenceCount, manager.OutstandingCount));
    }

    [Fact]
    public void An_allocator_that_refuses_or_throws_uses_up_no_budget()
    {
        using var manager = new Budgeted(_allocator);
        _allocator.Room = 0;
        Misuse.Fails(BufferError.Exhausted, () => manager.Acquire(4096).Release(), nameof(Budgeted), "Probe");
        Assert.False(manager.Serves(4096));
        (_allocator.Room, _allocator.Failing) = (4096, "Allocate");
        Assert.Throws<IOException>(() => manager.Acquire(4096).Release());
        _allocator.Failing = null;
        using Budgeted.Sample whole = manager.Acquire(4096);
        Assert.Equal(4096, manager.OutstandingBytes);
    }

    [BufferManager(MaxBytes = 4096)]
    private sealed partial class Budgeted;

    [BufferManager(MaxBytes = 1000)]
    private sealed partial class Odd;
}
