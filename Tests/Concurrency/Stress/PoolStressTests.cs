namespace AllocGen.Tests;

/// <summary>Generated pools on real threads.</summary>
public class PoolStressTests
{
    private const int Size = 64;

    private readonly CountingAllocator _memory = new();

    [Theory, ThreadCounts]
    public async Task Threads_with_a_sample_each_are_never_refused(int threads)
    {
        using var pool = new PlainPool(new(threads, Size), _memory);
        await Threads.Share(threads, Threads.Rounds(2_000_000), pattern =>
        {
            Assert.True(pool.TryAcquire(out PlainPool.Sample sample));
            pattern.Use(sample);
        });
        AssertWhole(pool);
    }

    [Theory, ThreadCounts]
    public async Task Blocked_threads_take_turns_with_too_few_samples(int threads)
    {
        using var pool = new PlainPool(new(threads / 2, Size), _memory);
        await Threads.Share(threads, Threads.Rounds(40_000), pattern => pattern.Use(pool.Acquire()));
        AssertWhole(pool);
    }

    [Theory, ThreadCounts]
    public async Task Async_waits_lose_nothing_to_cancellation(int tasks)
    {
        using var pool = new PlainPool(new(tasks / 2, Size), _memory);
        await Threads.RunAsync(tasks, task => Task.Run(async () =>
        {
            for (int round = 0; round < 20_000 / tasks; round++)
            {
                using var source = new CancellationTokenSource();
                Task cancelling = round % 4 == 0 ? Task.Run(source.Cancel) : Task.CompletedTask;
                try
                {
                    using PlainPool.Sample sample = await pool.AcquireAsync(source.Token);
                    var pattern = new Pattern(task, round);
                    pattern.Write(sample.WritableSpan);
                    await Task.Yield();
                    pattern.Verify(sample.Span);
                }
                catch (OperationCanceledException) when (source.IsCancellationRequested)
                {
                }

                await cancelling;
            }
        }));
        AssertWhole(pool);
    }

    [Theory, ThreadCounts]
    public async Task Samples_and_their_shares_end_on_other_threads_and_come_back_scrubbed(int threads)
    {
        using var pool = new ScrubbedPool(new(2 * threads + Parcels.Slots, Size), _memory);
        using (var parcels = new Parcels())
        {
            await Threads.Share(threads, Threads.Rounds(200_000), pattern =>
            {
                Assert.True(pool.TryAcquire(out ScrubbedPool.Sample sample));
                Assert.False(sample.Span.ContainsAnyExcept(CheckedMode.IsEnabled ? (byte)0xCD : (byte)0));
                pattern.Write(sample.WritableSpan);
                parcels.Swap(pattern, sample);
            });
        }

        AssertWhole(pool);
    }

    [Theory, ThreadCounts]
    public async Task A_ring_that_has_earned_its_plain_claims_is_robbed_again_and_again(int threads)
    {
        // Enough claims between thefts for the ring to have earned them again.
        const int Quiet = 5000;
        int thefts = CheckedMode.IsEnabled ? 2 : 300;
        using var pool = new PlainPool(new(1, Size), _memory);
        using var turn = new SemaphoreSlim(0);
        await Threads.Run(threads, thread =>
        {
            if (thread == 0)
            {
                for (int round = 1; round <= Quiet * thefts; round++)
                {
                    new Pattern(thread, round | 1).Use(pool.Acquire());
                    if (round % Quiet == 0) turn.Release();
                }

                return;
            }

            for (int theft = thread - 1; theft < thefts; theft += threads - 1)
            {
                turn.Wait();
                new Pattern(thread, theft).Use(pool.Acquire());
            }
        });
        AssertWhole(pool);
    }

    [Theory, ThreadCounts]
    public async Task Decommit_and_commit_under_load_free_each_block_once(int threads)
    {
        using var pool = new PlainPool(new(threads / 2, Size), _memory);
        await Threads.Share(threads, Threads.Rounds(100_000), pattern =>
        {
            if (pattern.Round % 200 == 0)
            {
                pool.Decommit();
                pool.Commit();
            }

            if (pool.TryAcquire(Timeout.InfiniteTimeSpan, out PlainPool.Sample sample)) pattern.Use(sample);
        });
        AssertWhole(pool);
    }

    private void AssertWhole(SamplePool pool)
    {
        int count = pool.Properties.Count;
        Assert.Equal(count, pool.FreeCount);
        BufferRef[] samples = new BufferRef[count + 1];
        for (int index = 0; index <= count; index++) Assert.Equal(index < count, pool.TryAcquire(out samples[index]));
        foreach (BufferRef sample in samples) sample.Dispose();
        pool.Dispose();
        Assert.Equal(0, _memory.LiveBytes);
    }
}
