using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AllocGen.CompilerServices;

/// <summary>
/// For generated code, not for users: the acquiring members of <see cref="SamplePool"/>, to be inlined with constant
/// <see cref="Features"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1068", Justification = "The call site is optional, so it follows the token.")]
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads mirror those of SamplePool.")]
public static class PoolFastPath
{
    /// <summary>Does the work of <see cref="SamplePool.Acquire(CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BufferRef Acquire(SamplePool pool, Features features, CancellationToken cancellationToken, CallSite site = default)
    {
        ThrowIfCancelled(cancellationToken);
        if (!pool.TryClaimSeated(features, out Claim claim)) claim = pool.Wait(Timeout.Infinite, quiet: false, cancellationToken);
        return SamplePool.HandOut(claim, features, site);
    }

    /// <summary>Does the work of <see cref="SamplePool.Acquire(TimeSpan, CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BufferRef Acquire(
        SamplePool pool, Features features, TimeSpan timeout, CancellationToken cancellationToken, CallSite site = default) =>
        SamplePool.HandOut(ClaimWithin(pool, features, timeout, quiet: false, cancellationToken), features, site);

    /// <summary>Does the work of <see cref="SamplePool.TryAcquire(out BufferRef)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryAcquire(SamplePool pool, Features features, out BufferRef sample, CallSite site = default)
    {
        if (!pool.TryClaimSeated(features, out Claim claim)) claim = pool.TryClaimOrRefuse();
        sample = claim.Buffer is null ? default : SamplePool.HandOut(claim, features, site);
        return claim.Buffer is not null;
    }

    /// <summary>Does the work of <see cref="SamplePool.TryAcquire(TimeSpan, out BufferRef, CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryAcquire(SamplePool pool, Features features, TimeSpan timeout, out BufferRef sample,
        CancellationToken cancellationToken, CallSite site = default)
    {
        Claim claim = ClaimWithin(pool, features, timeout, quiet: true, cancellationToken);
        sample = claim.Buffer is null ? default : SamplePool.HandOut(claim, features, site);
        return claim.Buffer is not null;
    }

    /// <summary>Does the work of <see cref="SamplePool.AcquireAsync(CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ValueTask<TSample> AcquireAsync<TSample>(
        SamplePool pool, Features features, CancellationToken cancellationToken, CallSite site = default)
        where TSample : struct, ISample<TSample> =>
        AcquireWithin<TSample>(pool, features, Timeout.Infinite, cancellationToken, site);

    /// <summary>Does the work of <see cref="SamplePool.AcquireAsync(TimeSpan, CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ValueTask<TSample> AcquireAsync<TSample>(
        SamplePool pool, Features features, TimeSpan timeout, CancellationToken cancellationToken, CallSite site = default)
        where TSample : struct, ISample<TSample> =>
        AcquireWithin<TSample>(pool, features, Timeouts.ToMilliseconds(timeout), cancellationToken, site);

    /// <summary>A seated sample needs no hook, so handing it out cannot throw outside the task.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ValueTask<TSample> AcquireWithin<TSample>(
        SamplePool pool, Features features, int milliseconds, CancellationToken cancellationToken, CallSite site)
        where TSample : struct, ISample<TSample>
    {
        if (cancellationToken.IsCancellationRequested) return ValueTask.FromCanceled<TSample>(cancellationToken);
        return pool.TryClaimSeated(features, out Claim claim)
            ? new(TSample.From(SamplePool.HandOut(claim, features, site)))
            : pool.WaitAsync<TSample>(milliseconds, site, cancellationToken);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Claim ClaimWithin(SamplePool pool, Features features, TimeSpan timeout, bool quiet, CancellationToken cancellationToken)
    {
        int milliseconds = Timeouts.ToMilliseconds(timeout);
        ThrowIfCancelled(cancellationToken);
        return pool.TryClaimSeated(features, out Claim claim) ? claim : pool.Wait(milliseconds, quiet, cancellationToken);
    }

    /// <summary>The token's own method takes its address, which stops the JIT from dropping the test for a default token.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ThrowIfCancelled(CancellationToken cancellationToken)
    {
        if (cancellationToken.IsCancellationRequested) Throw(cancellationToken);

        static void Throw(CancellationToken token) => throw new OperationCanceledException(token);
    }
}
