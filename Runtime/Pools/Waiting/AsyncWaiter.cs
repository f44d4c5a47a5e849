using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Threading.Tasks.Sources;

namespace AllocGen;

/// <summary>The reusable source behind an <c>AcquireAsync</c> that has to wait.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The timer is disposed when the wait's result is read.")]
internal sealed class AsyncWaiter<TSample> : Waiter, IValueTaskSource<TSample>, IThreadPoolWorkItem
    where TSample : struct, ISample<TSample>
{
    private const int MostSpares = 1024;

    // The values of _phase.
    private const int Unawaited = 0;
    private const int Awaited = 1;
    private const int Decided = 2;

    // Made on first use, and not by a class constructor, whose failure would last. A race to make it only loses a spare.
    private static ConcurrentQueue<AsyncWaiter<TSample>>? s_spares;
    private static int s_spareCount; // Changed by interlocked operations.

    // A loop's next wait begins on the thread that ended its last, so one spare here saves the trip through the queue.
    [ThreadStatic]
    private static AsyncWaiter<TSample>? t_spare;

    private readonly Continuation _continuation = new();
    private short _version;

    // Changed by interlocked operations, which publish the continuation and the result.
    // Whoever comes second schedules the one for the other.
    private int _phase;
    private WaitOutcome _outcome;
    private BufferCell? _sample;
    private Exception? _failure;

    // The request.
    private SamplePool? _pool;
    private CallSite _site;
    private Lifetime? _lifetime;
    private int _milliseconds;
    private CancellationToken _token;
    private CancellationTokenRegistration _registration;
    private WaitTimer? _timer;

    /// <summary>Queues a request. If this throws, it has changed nothing.</summary>
    public static ValueTask<TSample> Start(SamplePool pool, int milliseconds, CallSite site, CancellationToken cancellationToken)
    {
        AsyncWaiter<TSample> waiter = Rent();
        (waiter._pool, waiter._site, waiter._milliseconds, waiter._token) = (pool, site, milliseconds, cancellationToken);
        if (CheckedMode.IsEnabled) waiter._lifetime = new Lifetime(pool.Name);

        WaitOutcome refusal = pool.Enqueue(waiter);
        if (refusal != WaitOutcome.Pending) return ValueTask.FromException<TSample>(pool.Refuse(refusal, milliseconds));
        waiter.Arm();
        return new ValueTask<TSample>(waiter, waiter._version);
    }

    public override bool Decide(WaitOutcome outcome, BufferCell? sample = null)
    {
        if (sample is not null) RecordEarly(sample);
        (_outcome, _sample) = (outcome, sample);
        return Interlocked.Exchange(ref _phase, Decided) == Awaited;
    }

    public override BufferCell? Wake()
    {
        string pool = _pool?.Name ?? nameof(SamplePool);
        if (_continuation.TrySchedule() is not { } refusal) return null;
        if (refusal is OutOfMemoryException && TryWakeLater()) return null;

        Unobserved.Report(pool, "resume a caller of AcquireAsync", refusal);
        _lifetime?.Abandon();
        _failure = refusal;
        return Interlocked.Exchange(ref _sample, null);
    }

    /// <summary>Wakes the caller when no step of the pool is there to do it.</summary>
    public void Execute()
    {
        SamplePool pool = _pool!;
        if (Wake() is { } orphan) pool.TakeBack(orphan);
    }

    public ValueTaskSourceStatus GetStatus(short token)
    {
        if (token != _version) throw PoolErrors.AwaitedTwice();
        return Volatile.Read(ref _phase) != Decided ? ValueTaskSourceStatus.Pending
            : _failure is not null ? ValueTaskSourceStatus.Faulted
            : _outcome == WaitOutcome.Served ? ValueTaskSourceStatus.Succeeded
            : _outcome == WaitOutcome.Cancelled ? ValueTaskSourceStatus.Canceled
            : ValueTaskSourceStatus.Faulted;
    }

    public void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags)
    {
        ArgumentNullException.ThrowIfNull(continuation);
        if (token != _version || _continuation.IsSet) throw PoolErrors.AwaitedTwice();

        _continuation.Set(continuation, state, flags);
        if (Interlocked.CompareExchange(ref _phase, Awaited, Unawaited) == Decided) Execute();
    }

    public TSample GetResult(short token)
    {
        if (GetStatus(token) == ValueTaskSourceStatus.Pending) throw PoolErrors.NotCompleted();

        (SamplePool pool, WaitOutcome outcome, Exception? failure, long startedAt) = (_pool!, _outcome, _failure, StartedAt);
        (CallSite site, Lifetime? lifetime, int milliseconds, CancellationToken cancellationToken) =
            (_site, _lifetime, _milliseconds, _token);
        BufferCell? sample = Interlocked.Exchange(ref _sample, null);
        Recycle();

        if (failure is null && outcome == WaitOutcome.Cancelled) throw new OperationCanceledException(cancellationToken);
        pool.RecordWait(startedAt);
        if (sample is null) throw failure ?? pool.Refuse(outcome, milliseconds);

        // Zeroing happens here, on the waiter's time, and not inside the release that served it.
        return TSample.From(pool.HandOutServed(sample, site, lifetime));
    }

    private static AsyncWaiter<TSample> Rent()
    {
        AsyncWaiter<TSample>? waiter = t_spare;
        t_spare = null;
        if (waiter is null && s_spares?.TryDequeue(out waiter) == true) Interlocked.Decrement(ref s_spareCount);
        return waiter ?? new();
    }

    /// <summary>Sets up the token and the timer of a waiter that is in the queue, or has passed through it.</summary>
    private void Arm()
    {
        try
        {
            _registration = _token.UnsafeRegister(static waiter => ((AsyncWaiter<TSample>)waiter!).Withdraw(WaitOutcome.Cancelled), this);
            if (_milliseconds > 0) _timer = new WaitTimer(_pool!, this, _milliseconds);
            if (_milliseconds == 0) Withdraw(WaitOutcome.TimedOut);
        }
        catch (Exception error)
        {
            // Nothing might end this wait, so it ends now. One that was served meanwhile has no need of either.
            Withdraw(WaitOutcome.Cancelled);
            if (_outcome == WaitOutcome.Served)
            {
                Uninterruptible.KeepPending(error);
            }
            else
            {
                _failure = error;
            }
        }
    }

    /// <summary>A scheduler that had no memory for the continuation may have some later. Queueing this needs none, as a rule.</summary>
    private bool TryWakeLater()
    {
        try
        {
            return ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
        catch (Exception error)
        {
            Uninterruptible.KeepPending(error);
            return false;
        }
    }

    private void Withdraw(WaitOutcome outcome) => _pool?.Withdraw(this, outcome);

    /// <summary>A sample whose task is never awaited must show up as the leak that it is.</summary>
    private void RecordEarly(BufferCell sample)
    {
        try
        {
            if (_lifetime is not null) sample.Leak ??= new LeakRecord();
            _lifetime?.Begin();
        }
        catch (OutOfMemoryException)
        {
            // Checked mode records it again at the hand-out.
        }

        sample.Leak?.Record(Claim.Detached(sample).Stamp, _site.File is null && _lifetime is not null ? _lifetime.Acquired.Site : _site);
    }

    /// <summary>
    /// It never throws. A waiter that a late callback could still reach is left to the GC, where withdrawing it does nothing.
    /// </summary>
    private void Recycle()
    {
        _version = unchecked((short)(_version + 1));
        try
        {
            _timer?.Dispose();
            bool unregistered = _registration == default || _registration.Unregister();
            if (!unregistered || _timer is not null || _failure is not null || _continuation.IsSet) return;

            (_pool, _lifetime, _token, _registration, _phase) = (null, null, default, default, Unawaited);
            if (t_spare is null)
            {
                t_spare = this;
            }
            else if (s_spareCount < MostSpares)
            {
                (s_spares ??= new()).Enqueue(this);
                Interlocked.Increment(ref s_spareCount);
            }
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadInterruptedException)
        {
            Uninterruptible.KeepPending(error);
        }
    }
}
