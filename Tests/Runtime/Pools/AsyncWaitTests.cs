using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

/// <summary>The task behind AcquireAsync: its timeout, and the schedulers that it resumes on.</summary>
public sealed class AsyncWaitTests : IDisposable
{
    private readonly OneSlot _pool = new();

    public void Dispose() => _pool.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    public async Task A_timed_wait_fails_as_a_blocking_one_does_and_never_early(int milliseconds)
    {
        var timeout = TimeSpan.FromMilliseconds(milliseconds);
        using OneSlot.Sample held = _pool.Acquire();
        long start = Stopwatch.GetTimestamp();
        TimeoutException error = await Assert.ThrowsAsync<TimeoutException>(() => _pool.AcquireAsync(timeout).Bounded());
        Assert.True(Stopwatch.GetElapsedTime(start) >= timeout);

        string blocking = Assert.Throws<TimeoutException>(() => _pool.Acquire(timeout).Release()).Message;
        Assert.Equal(blocking.Split('\n')[0], error.Message.Split('\n')[0]);
        Eventually.Waiters(_pool, 0);
    }

    [Fact]
    public async Task A_timed_wait_is_served_or_cancelled_like_any_other()
    {
        using var cancellation = new CancellationTokenSource();
        OneSlot.Sample held = _pool.Acquire();
        Task<OneSlot.Sample> cancelled = _pool.AcquireAsync(Eventually.Bound, cancellation.Token).Bounded();
        Task<OneSlot.Sample> served = _pool.AcquireAsync(Eventually.Bound).Bounded();
        await cancellation.CancelAsync();
        held.Release();
        Assert.Equal(cancellation.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled)).CancellationToken);
        (await served).Release();
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>("timeout", () => _pool.AcquireAsync(TimeSpan.MinValue).Bounded());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Waiters_whose_scheduler_has_ended_hinder_nobody(bool decommit)
    {
        OneSlot.Sample held = _pool.Acquire();
        var schedulers = new ConcurrentExclusiveSchedulerPair();
        await Task.Factory.StartNew(
            () =>
            {
                for (int waiter = 0; waiter < 20_000; waiter++) _ = UseAsync();
            },
            CancellationToken.None,
            TaskCreationOptions.None,
            schedulers.ExclusiveScheduler);
        schedulers.Complete();
        await schedulers.Completion;

        Task<OneSlot.Sample> last = _pool.AcquireAsync().Bounded();
        if (decommit) _pool.Decommit();
        held.Release();
        if (decommit) await Assert.ThrowsAsync<BufferException>(() => last);
        if (!decommit) (await last).Release();
        Assert.Equal(0, _pool.OutstandingCount);

        async Task UseAsync() => (await _pool.AcquireAsync()).Release();
    }

    [Fact]
    [SuppressMessage("Reliability", "CA2012", Justification = "It drives the awaiter itself, and then misuses the task.")]
    public void A_context_is_called_with_no_lock_held_and_gets_the_callers_flow()
    {
        var flow = new AsyncLocal<int> { Value = 1 };
        (Action? posted, int seen) = (null, 0);
        OneSlot.Sample held = _pool.Acquire();
        SynchronizationContext? before = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(new Context(action =>
        {
            Assert.True(Eventually.OnThread(() => _pool.Lease().Dispose()).Wait(Eventually.Bound));
            posted = action;
        }));
        ValueTask<OneSlot.Sample> task = _pool.AcquireAsync();
        task.GetAwaiter().OnCompleted(() => seen = flow.Value);
        SynchronizationContext.SetSynchronizationContext(before);

        flow.Value = 2;
        held.Release();
        posted!();
        Assert.Equal(1, seen);
        Eventually.Completed(task).Release();
        Assert.Throws<InvalidOperationException>(() => Eventually.Completed(task).Release());
    }

    [Fact]
    public async Task A_hook_that_throws_fails_the_task_and_not_the_call()
    {
        using var pool = new GuardedFrames(new ProbeAllocator(mapOnly: true) { Failing = "Map" });
        Task<GuardedFrames.Sample> task = pool.AcquireAsync().AsTask();
        await Assert.ThrowsAsync<IOException>(() => task);
        Assert.Equal(0, pool.OutstandingCount);
    }

    [Fact]
    public void Every_handler_hears_of_a_return_although_the_first_throws()
    {
        int heard = 0;
        _pool.SampleReturned += (_, _) => throw new IOException();
        _pool.SampleReturned += (_, _) => heard++;
        Assert.Throws<IOException>(() => _pool.Acquire().Release());
        Assert.Equal((1, 1), (heard, _pool.FreeCount));
    }

    private sealed class Context(Action<Action> post) : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) => post(() => d(state));
    }
}
