using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace AllocGen;

// A waiter joins the queue, holds the store, and then searches it, which unseats every sample. A release pushes its sample and then reads the holds.
// Each has a fence in the middle, so either the waiter finds the sample or the release finds the waiter.
public abstract partial class SamplePool
{
    private readonly WaiterQueue _waiters = new();

    private bool CanWait => (_features & Features.SingleThreaded) == 0;

    /// <summary>The slow path of every blocking acquire. When quiet, it returns default for anything but cancellation.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal Claim Wait(int milliseconds, bool quiet, CancellationToken cancellationToken)
    {
        Claim claim = TryClaimBeforeWaiting(spin: milliseconds != 0);
        if (claim.Buffer is not null) return claim;

        Exception? error = null;
        if (milliseconds != 0 || !quiet)
        {
            BlockingWaiter waiter = BlockingWaiter.Rent();
            error = Enqueue(waiter);
            if (error is null) claim = waiter.Block(this, milliseconds, out error, cancellationToken);
            waiter.Recycle();
            if (claim.Buffer is not null) return claim;
        }

        Telemetry.Refused(_name);
        return quiet ? default : throw error ?? PoolErrors.TimedOut(_name, milliseconds, OutstandingCount, Properties.Count, _policy.TrackLeaks ? GetOutstanding() : null);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal ValueTask<TSample> WaitAsync<TSample>(CallSite site, CancellationToken cancellationToken) where TSample : struct, ISample<TSample>
    {
        // No spinning here: the work that would release a sample may be queued behind this call.
        Claim claim = TryClaimBeforeWaiting(spin: false);
        if (claim.Buffer is not null) return new(TSample.From(HandOut(claim, _features, site)));

        var waiter = AsyncWaiter<TSample>.Rent(this, _features, site);
        if (Enqueue(waiter) is not { } error) return waiter.Start(cancellationToken);
        Telemetry.Refused(_name);
        return ValueTask.FromException<TSample>(error);
    }

    /// <summary>Takes a waiter out of the queue. False means that it has been served or failed already.</summary>
    internal bool TryWithdraw(Waiter waiter)
    {
        lock (_lock)
        {
            if (!_waiters.TryRemove(waiter)) return false;
            UpdateHolds();
            return true;
        }
    }

    /// <summary>Runs after a sample was pushed on a held store.</summary>
    internal void OnReturned(PoolHolds holds)
    {
        try
        {
            if ((holds & (PoolHolds.Waiters | PoolHolds.Closed)) != 0)
            {
                lock (_lock) Settle();
            }
        }
        finally
        {
            // The sample is back even if it ended a decommit and a block failed to free.
            _returned?.Invoke(this, EventArgs.Empty);
        }
    }

    internal void RecordWait(long startedAt) => Telemetry.Waited(_name, startedAt);

    internal void RecordRefusal() => Telemetry.Refused(_name);

    private Claim TryClaimBeforeWaiting(bool spin) => _open is not { } store ? default : spin && CanWait ? store.TryClaimSoon() : store.TryClaimInTurn();

    /// <summary>Returns the reason if the caller may not wait.</summary>
    private Exception? Enqueue(Waiter waiter)
    {
        lock (_lock)
        {
            if (_disposed) return Errors.Disposed(_name);
            if (_state != PoolState.Committed) return PoolErrors.NotCommitted(_name);
            if (!CanWait) return PoolErrors.CannotWait(_name, Properties.Count);

            waiter.StartedAt = Telemetry.TimesWaits ? Stopwatch.GetTimestamp() : 0;
            _waiters.Enqueue(waiter);
            UpdateHolds();
            Settle();
            return null;
        }
    }

    /// <summary>Acts, under the lock, on the samples that are free: serves the waiters in order, or finishes a decommit.</summary>
    private void Settle()
    {
        if (_store is not { } store) return;
        if (_state == PoolState.Decommitting)
        {
            if (store.TryTakeAll()) FinishDecommit(store);
            return;
        }

        while (_waiters.Count > 0 && store.TryTake() is { } sample)
        {
            Waiter waiter = _waiters.TryDequeue()!;
            if (_waiters.Count == 0) UpdateHolds();
            waiter.Serve(Claim.Detached(sample));
        }
    }

    private void UpdateHolds() => _store?.Hold(
        (_waiters.Count > 0 ? PoolHolds.Waiters : 0) |
        (_state != PoolState.Committed ? PoolHolds.Closed : 0) |
        (_returned is not null ? PoolHolds.Observed : 0));
}
