using System.Diagnostics;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

public sealed class WaitingTests : IDisposable
{
    private readonly OneSlot _pool = new();

    public void Dispose()
    {
        Assert.Equal(1, _pool.FreeCount);
        _pool.Dispose();
    }

    [Fact]
    public async Task Waiters_of_every_kind_are_served_in_order_ahead_of_newcomers()
    {
        OneSlot.Sample held = _pool.Acquire();
        var waiters = new Queue<Task<OneSlot.Sample>>();
        for (int round = 0; round < 2; round++)
        {
            waiters.Enqueue(Eventually.Queued(_pool, () => _pool.Acquire()));
            waiters.Enqueue(_pool.AcquireAsync().Bounded());
            waiters.Enqueue(Eventually.Queued(_pool, () => _pool.Acquire(Eventually.Bound)));
            waiters.Enqueue(Eventually.Queued(_pool,
                () => _pool.TryAcquire(Eventually.Bound, out OneSlot.Sample sample) ? sample : default));
        }

        while (waiters.TryDequeue(out Task<OneSlot.Sample>? next))
        {
            held.Release();
            Assert.False(_pool.Serves() || _pool.Serves(1));
            held = await next;
            Assert.Equal(16, held.Length);
            Assert.DoesNotContain(waiters, waiter => waiter.IsCompleted);
        }

        held.Release();
    }

    [Fact]
    public void A_timeout_says_how_many_are_out_and_is_never_early()
    {
        using OneSlot.Sample held = _pool.Acquire();
        foreach (TimeSpan timeout in new[] { TimeSpan.Zero, TimeSpan.FromTicks(1), TimeSpan.FromMilliseconds(15) })
        {
            var clock = Stopwatch.StartNew();
            string message = Assert.Throws<TimeoutException>(() => _pool.Acquire(timeout).Release()).Message;
            Assert.False(_pool.Serves(timeout));
            Assert.True(clock.Elapsed >= 2 * timeout);
            Assert.Matches(CheckedMode.IsEnabled ? "(?s)OneSlot.*1 of 1.*acquired in" : "OneSlot.*1 of 1.*TrackLeaks", message);
        }
    }

    [Fact]
    public void A_timeout_out_of_range_is_refused_even_with_a_sample_free()
    {
        foreach (TimeSpan timeout in new[] { TimeSpan.FromMilliseconds(-2), TimeSpan.MinValue, TimeSpan.MaxValue })
        {
            Misuse.Rejects("timeout", () => _pool.Acquire(timeout).Release(), "Pool");
            Misuse.Rejects("timeout", () => _pool.Serves(timeout));
        }
    }

    [Fact]
    public async Task A_cancelled_token_throws_even_with_a_sample_free()
    {
        var token = new CancellationToken(canceled: true);
        foreach (Func<Task> acquire in Acquisitions(token)) await Assert.ThrowsAnyAsync<OperationCanceledException>(acquire);
        Assert.True(_pool.AcquireAsync(token).AsTask().IsCanceled);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_cancelled_wait_passes_its_turn_on(int way)
    {
        using var cancellation = new CancellationTokenSource();
        OneSlot.Sample held = _pool.Acquire();
        Task cancelled = Acquisitions(cancellation.Token)[way]();
        Eventually.Waiters(_pool, 1);
        Task<OneSlot.Sample> next = _pool.AcquireAsync().Bounded();
        await cancellation.CancelAsync();
        Assert.Equal(cancellation.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled)).CancellationToken);
        held.Release();
        (await next).Release();
    }

    [Fact]
    public async Task Cancelling_a_wait_that_was_served_does_not_lose_the_sample_or_fail_a_later_wait()
    {
        using var cancellation = new CancellationTokenSource();
        OneSlot.Sample held = _pool.Acquire();
        ValueTask<OneSlot.Sample> first = _pool.AcquireAsync(cancellation.Token);
        held.Release();
        held = await first;
        ValueTask<OneSlot.Sample> second = _pool.AcquireAsync(cancellation.Token);
        held.Release();
        Task<OneSlot.Sample> third = _pool.AcquireAsync().Bounded();
        await cancellation.CancelAsync();
        (await second).Release();
        (await third).Release();
    }

    [Fact]
    public async Task An_interrupted_wait_loses_no_sample()
    {
        using OneSlot.Sample held = _pool.Acquire();
        Thread? thread = null;
        Task waiter = Eventually.Queued(_pool, () =>
        {
            thread = Thread.CurrentThread;
            return _pool.Acquire();
        });
        thread!.Interrupt();
        await Assert.ThrowsAsync<ThreadInterruptedException>(() => waiter);
        Eventually.Waiters(_pool, 0);
    }

    [Fact]
    public async Task A_continuation_never_runs_inside_Release()
    {
        async Task<Thread> WaitAsync()
        {
            using OneSlot.Sample sample = await _pool.AcquireAsync().ConfigureAwait(false);
            return Thread.CurrentThread;
        }

        OneSlot.Sample held = _pool.Acquire();
        Task<Thread> waiter = WaitAsync();
        Thread releaser = await Eventually.OnThread(() =>
        {
            held.Release();
            return Thread.CurrentThread;
        });
        Assert.NotSame(releaser, await waiter.WaitAsync(Eventually.Bound));
    }

    [Fact]
    public void A_copy_does_not_wait_or_take_a_waiters_sample()
    {
        OneSlot.Sample held = _pool.Acquire();
        ValueTask<OneSlot.Sample> waiter = _pool.AcquireAsync();
        held.Copy().Release();
        Assert.False(waiter.IsCompleted);
        held.Release();
        Eventually.Completed(waiter).Release();
    }

    private Func<Task>[] Acquisitions(CancellationToken token) =>
    [
        () => Eventually.OnThread(() => _pool.Acquire(token).Release()),
        () => Eventually.OnThread(() => _pool.Acquire(Timeout.InfiniteTimeSpan, token).Release()),
        () => Eventually.OnThread(() => _pool.Serves(Eventually.Bound, token)),
        () => _pool.AcquireAsync(token).Bounded(),
    ];
}
