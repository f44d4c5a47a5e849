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

    // Written under the pool's lock before the event is set, and read after the event or that lock.
    private Claim _claim;
    private Exception? _error;

    public static int ToMilliseconds(TimeSpan timeout)
    {
        if (timeout == Timeout.InfiniteTimeSpan) return Timeout.Infinite;
        double milliseconds = Math.Ceiling(timeout.TotalMilliseconds);
        return timeout >= TimeSpan.Zero && milliseconds <= int.MaxValue
            ? (int)milliseconds
            : throw new ArgumentOutOfRangeException(nameof(timeout), timeout, $"A SamplePool waits from 0 to {int.MaxValue} ms. Pass Timeout.InfiniteTimeSpan to wait without limit.");
    }

    /// <summary>The spare is taken away while in use, since a wait that pumps messages can run another on the same thread.</summary>
    public static BlockingWaiter Rent()
    {
        BlockingWaiter waiter = t_spare ?? new();
        t_spare = null;
        return waiter;
    }

    public void Recycle()
    {
        (_claim, _error) = (default, null);
        _decided.Reset();
        t_spare = this;
    }

    /// <summary>Returns the sample; or default, with an error unless the time ran out.</summary>
    public Claim Block(SamplePool pool, int milliseconds, out Exception? error, CancellationToken cancellationToken)
    {
        try
        {
            if (!Sleep(milliseconds, cancellationToken)) pool.TryWithdraw(this);
            pool.RecordWait(StartedAt);
        }
        catch
        {
            // Cancelled or interrupted: a sample that came at the same moment goes to the next in line.
            if (!pool.TryWithdraw(this) && _claim.Buffer is not null) _claim.GiveBack();
            throw;
        }

        error = _error;
        return _claim;
    }

    public override void Serve(Claim claim)
    {
        _claim = claim;
        _decided.Set();
    }

    public override void Fail(Exception error)
    {
        _error = error;
        _decided.Set();
    }

    private bool Sleep(int milliseconds, CancellationToken cancellationToken)
    {
        if (milliseconds == Timeout.Infinite) return _decided.Wait(milliseconds, cancellationToken);

        // The event keeps time by a coarse clock, and may give up early.
        long start = Stopwatch.GetTimestamp();
        for (int left = milliseconds; left > 0; left = milliseconds - (int)Math.Min(Stopwatch.GetElapsedTime(start).TotalMilliseconds, milliseconds))
        {
            if (_decided.Wait(left, cancellationToken)) return true;
        }

        return false;
    }
}
