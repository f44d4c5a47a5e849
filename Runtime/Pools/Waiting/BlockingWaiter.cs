using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace AllocGen;

/// <summary>A thread that sleeps until it is served. Each thread reuses one.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The event's wait handle is never asked for, so it holds nothing to dispose.")]
internal sealed class BlockingWaiter : Waiter
{
    [ThreadStatic]
    private static BlockingWaiter? t_spare;

    private readonly ManualResetEventSlim _decided = new();

    // Made with the waiter, so that waking it allocates nothing.
    private readonly Action<ManualResetEventSlim> _set = static decided => decided.Set();

    // Written under the pool's lock before the event is set, and read after the event or that lock.
    private BufferCell? _sample;
    private WaitOutcome _outcome;

    /// <summary>Queues this thread, and sleeps. If that throws, nothing is lost.</summary>
    public static WaitOutcome Wait(SamplePool pool, int milliseconds, out BufferCell? sample, CancellationToken cancellationToken)
    {
        // The spare is taken away while in use, since a wait that pumps messages can run another on the same thread.
        BlockingWaiter waiter = t_spare ?? new();
        t_spare = null;

        WaitOutcome outcome = pool.Enqueue(waiter);
        if (outcome == WaitOutcome.Pending) outcome = waiter.Block(pool, milliseconds, cancellationToken);
        (sample, waiter._sample) = (waiter._sample, null);
        waiter._decided.Reset();
        t_spare = waiter;
        return outcome;
    }

    public override bool Decide(WaitOutcome outcome, BufferCell? sample = null)
    {
        (_outcome, _sample) = (outcome, sample);
        Uninterruptible.Run(_decided, _set);
        return false;
    }

    private WaitOutcome Block(SamplePool pool, int milliseconds, CancellationToken cancellationToken)
    {
        try
        {
            if (!Sleep(milliseconds, cancellationToken)) pool.Withdraw(this, WaitOutcome.TimedOut);
        }
        catch
        {
            // Cancelled or interrupted: a sample that came at the same moment goes to the next in line.
            pool.Withdraw(this, WaitOutcome.Cancelled);
            if (_sample is not null) pool.TakeBack(_sample);
            throw;
        }

        pool.RecordWait(StartedAt);
        return _outcome;
    }

    private bool Sleep(int milliseconds, CancellationToken cancellationToken)
    {
        if (milliseconds == Timeout.Infinite) return _decided.Wait(milliseconds, cancellationToken);

        // The event keeps time by a coarse clock, and may give up early.
        long start = Stopwatch.GetTimestamp();
        for (int left = milliseconds; left > 0; left = Timeouts.Left(start, milliseconds))
        {
            if (_decided.Wait(left, cancellationToken)) return true;
        }

        return false;
    }
}
