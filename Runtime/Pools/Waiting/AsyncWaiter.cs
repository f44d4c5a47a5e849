using System.Collections.Concurrent;
using System.Threading.Tasks.Sources;

namespace AllocGen;

/// <summary>The reusable source behind an <c>AcquireAsync</c> that has to wait.</summary>
internal sealed class AsyncWaiter<TSample> : Waiter, IValueTaskSource<TSample> where TSample : struct, ISample<TSample>
{
    private const int MostSpares = 1024;

    private static readonly ConcurrentQueue<AsyncWaiter<TSample>> s_spares = new();
    private static int s_spareCount; // Changed by interlocked operations.

    // A loop's next wait begins on the thread that ended its last, so one spare here saves the trip through the queue.
    [ThreadStatic]
    private static AsyncWaiter<TSample>? t_spare;

    private ManualResetValueTaskSourceCore<Claim> _core = new() { RunContinuationsAsynchronously = true };
    private CancellationTokenRegistration _registration;
    private SamplePool? _pool;
    private Features _features;
    private CallSite _site;

    public static AsyncWaiter<TSample> Rent(SamplePool pool, Features features, CallSite site)
    {
        AsyncWaiter<TSample>? waiter = t_spare;
        if (waiter is not null) t_spare = null;
        else if (s_spares.TryDequeue(out waiter)) Interlocked.Decrement(ref s_spareCount);
        else waiter = new();
        (waiter._pool, waiter._features, waiter._site) = (pool, features, site);
        return waiter;
    }

    /// <summary>Called once the waiter is in the queue, or has passed through it.</summary>
    public ValueTask<TSample> Start(CancellationToken cancellationToken)
    {
        _registration = cancellationToken.UnsafeRegister(static (waiter, token) => ((AsyncWaiter<TSample>)waiter!).Cancel(token), this);
        return new ValueTask<TSample>(this, _core.Version);
    }

    public override void Serve(Claim claim)
    {
        // Recorded now, so that a sample whose task is never awaited shows up as the leak that it is.
        claim.Buffer!.Leak?.Record(claim.Stamp, _site);
        _core.SetResult(claim);
    }

    public override void Fail(Exception error) => _core.SetException(error);

    public ValueTaskSourceStatus GetStatus(short token) => _core.GetStatus(token);

    public void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) => _core.OnCompleted(continuation, state, token, flags);

    public TSample GetResult(short token)
    {
        ValueTaskSourceStatus status = _core.GetStatus(token);
        if (status == ValueTaskSourceStatus.Pending)
        {
            throw new InvalidOperationException("This SamplePool.AcquireAsync has not completed. Await it, or call Acquire to block.");
        }

        try
        {
            if (status != ValueTaskSourceStatus.Canceled) _pool!.RecordWait(StartedAt);
            if (status == ValueTaskSourceStatus.Faulted) _pool!.RecordRefusal();

            // Zeroing happens here, on the waiter's time, and not inside the release that served it.
            return TSample.From(SamplePool.HandOut(_core.GetResult(token), _features & ~Features.TrackLeaks, default));
        }
        finally
        {
            Recycle();
        }
    }

    private void Cancel(CancellationToken token)
    {
        if (_pool!.TryWithdraw(this)) _core.SetException(new OperationCanceledException(token));
    }

    private void Recycle()
    {
        // This waits for a cancellation callback in progress, which could otherwise withdraw the waiter from its next use.
        _registration.Dispose();
        (_registration, _pool) = (default, null);
        _core.Reset();
        if (t_spare is null) t_spare = this;
        else if (Interlocked.Increment(ref s_spareCount) <= MostSpares) s_spares.Enqueue(this);
        else Interlocked.Decrement(ref s_spareCount);
    }
}
