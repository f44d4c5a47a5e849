using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace AllocGen;

// A waiter joins the queue, holds the store, and then searches it, which unseats every sample. A release pushes its sample and then reads
// the holds. Each has a fence in the middle, so either the waiter finds the sample or the release finds the waiter.
public abstract partial class SamplePool
{
    private readonly WaiterQueue _waiters = new();

    private bool CanWait => (_features & Features.SingleThreaded) == 0;

    /// <summary>
    /// The slow path of every blocking acquire. When quiet, it returns default for anything but cancellation or an interrupt.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal Claim Wait(int milliseconds, bool quiet, CancellationToken cancellationToken)
    {
        Claim claim = TryClaimBeforeWaiting(spin: milliseconds != 0);
        if (claim.Buffer is not null) return claim;

        WaitOutcome outcome = WaitOutcome.TimedOut;
        BufferCell? sample = null;
        try
        {
            if (milliseconds != 0 || !quiet) outcome = BlockingWaiter.Wait(this, milliseconds, out sample, cancellationToken);
        }
        catch (OutOfMemoryException) when (quiet)
        {
            // With no memory to wait in, the answer is no.
        }

        if (sample is not null) return Claim.Detached(sample);
        if (!quiet) throw Refuse(outcome, milliseconds);
        Telemetry.Refused(_name);
        return default;
    }

    /// <summary>The slow path of every async acquire. Whatever goes wrong comes out of the task.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal ValueTask<TSample> WaitAsync<TSample>(int milliseconds, CallSite site, CancellationToken cancellationToken)
        where TSample : struct, ISample<TSample>
    {
        try
        {
            // No spinning here: the work that would release a sample may be queued behind this call.
            Claim claim = TryClaimBeforeWaiting(spin: false);
            return claim.Buffer is null
                ? AsyncWaiter<TSample>.Start(this, milliseconds, site, cancellationToken)
                : new(TSample.From(HandOut(claim, _features, site)));
        }
        catch (Exception error)
        {
            return ValueTask.FromException<TSample>(error);
        }
    }

    /// <summary>Returns Pending, or the reason that the caller may not wait. It never throws.</summary>
    internal WaitOutcome Enqueue(Waiter waiter)
    {
        Sequel sequel = default;
        using (Uninterruptible.Lock(_lock))
        {
            if (_disposed) return WaitOutcome.Disposed;
            if (_state != PoolState.Committed) return WaitOutcome.NotCommitted;
            if (!CanWait) return WaitOutcome.SingleThreaded;

            waiter.StartedAt = Telemetry.TimesWaits ? Stopwatch.GetTimestamp() : 0;
            _waiters.Enqueue(waiter);
            UpdateHolds();
            Settle(ref sequel);
        }

        FinishUnobserved(sequel);
        return WaitOutcome.Pending;
    }

    /// <summary>Ends a wait, unless it has been served or failed already. It never throws.</summary>
    internal void Withdraw(Waiter waiter, WaitOutcome outcome)
    {
        Sequel sequel = default;
        using (Uninterruptible.Lock(_lock))
        {
            if (!_waiters.TryRemove(waiter)) return;
            UpdateHolds();
            sequel.Decide(waiter, outcome);
        }

        FinishUnobserved(sequel);
    }

    /// <summary>Takes back a sample that a waiter was served and will never use. It never throws.</summary>
    internal void TakeBack(BufferCell sample)
    {
        Sequel sequel = default;
        TakeBack(sample, ref sequel);
        FinishUnobserved(sequel);
    }

    /// <summary>Runs after a sample was pushed on a held store.</summary>
    internal void OnReturned(PoolHolds holds)
    {
        Sequel sequel = default;
        if ((holds & (PoolHolds.Waiters | PoolHolds.Closed)) != 0)
        {
            using (Uninterruptible.Lock(_lock))
            {
                Settle(ref sequel);
            }
        }

        // The sample is back even if it ended a decommit and a block failed to free.
        FirstFailure failure = default;
        Finish(sequel, ref failure);
        RaiseSampleReturned(ref failure);
        failure.ThrowIfAny();
    }

    internal void RecordWait(long startedAt) => Telemetry.Waited(_name, startedAt);

    /// <summary>Counts a wait that got no sample, and makes its exception.</summary>
    internal Exception Refuse(WaitOutcome outcome, int milliseconds)
    {
        Telemetry.Refused(_name);
        return outcome switch
        {
            WaitOutcome.Disposed => Errors.Disposed(_name),
            WaitOutcome.NotCommitted => PoolErrors.NotCommitted(_name),
            WaitOutcome.SingleThreaded => PoolErrors.CannotWait(_name, Properties.Count),
            WaitOutcome.TimedOut => PoolErrors.TimedOut(
                _name,
                milliseconds,
                OutstandingCount,
                Properties.Count,
                TracksLeaks ? _store?.GetOutstanding(Stopwatch.GetTimestamp()) ?? [] : null),
            _ => PoolErrors.WaitEnded(_name),
        };
    }

    /// <summary>Hands out a sample whose async waiter has recorded it already.</summary>
    internal BufferRef HandOutServed(BufferCell sample, CallSite site, Lifetime? lifetime) => CheckedMode.IsEnabled
        ? CheckedHandOut.Issue(Claim.Detached(sample), ((PoolStore)sample.Owner).Window, site, lifetime)
        : HandOut(Claim.Detached(sample), _features & ~Features.TrackLeaks, default);

    private Claim TryClaimBeforeWaiting(bool spin) =>
        _open is not { } store ? default : spin && CanWait ? store.TryClaimSoon() : store.TryClaimInTurn();

    /// <summary>Acts, under the lock, on the samples that are free: serves the waiters in order, or ends a decommit.</summary>
    private void Settle(ref Sequel sequel)
    {
        if (_store is not { } store) return;
        if (_state == PoolState.Decommitting)
        {
            if (store.TryTakeAll()) (sequel.StoreToFree, _store, _freeingThread) = (store, null, Environment.CurrentManagedThreadId);
            return;
        }

        while (_waiters.Count > 0 && store.TryTake() is { } sample)
        {
            Waiter waiter = _waiters.TryDequeue()!;
            if (_waiters.Count == 0) UpdateHolds();
            sequel.Decide(waiter, WaitOutcome.Served, sample);
        }
    }

    private void TakeBack(BufferCell sample, ref Sequel sequel)
    {
        ((PoolStore)sample.Owner).PutBack(sample);
        using (Uninterruptible.Lock(_lock))
        {
            Settle(ref sequel);
        }
    }

    /// <summary>Does, outside the lock, what a step under it has left.</summary>
    private void Finish(Sequel sequel, ref FirstFailure failure)
    {
        while (sequel.TakeWaiter() is { } waiter)
        {
            if (waiter.Wake() is { } orphan) TakeBack(orphan, ref sequel);
        }

        if (sequel.StoreToFree is { } store) FinishDecommit(store, ref failure);
    }

    /// <summary>For a caller that came to release or decommit, and so is told if a block fails to free.</summary>
    private void Finish(Sequel sequel)
    {
        FirstFailure failure = default;
        Finish(sequel, ref failure);
        failure.ThrowIfAny();
    }

    private void FinishUnobserved(Sequel sequel)
    {
        try
        {
            Finish(sequel);
        }
        catch (Exception error)
        {
            Unobserved.Report(_name, "free its memory", error);
        }
    }

    private void UpdateHolds() => _store?.Hold(
        (_waiters.Count > 0 ? PoolHolds.Waiters : 0) |
        (_state != PoolState.Committed ? PoolHolds.Closed : 0) |
        (_handlers is not null ? PoolHolds.Observed : 0));
}
