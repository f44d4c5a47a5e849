using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: the acquiring members of <see cref="SamplePool"/>, to be inlined with constant <see cref="Features"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1068", Justification = "The call site is optional, so it follows the token.")]
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads mirror those of SamplePool.")]
public static class PoolFastPath
{
    /// <summary>Does the work of <see cref="SamplePool.Acquire(CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BufferRef Acquire(SamplePool pool, Features features, CancellationToken cancellationToken, CallSite site = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Claim claim = pool.TryClaimSeated(features);
        if (claim.Buffer is null) claim = pool.Wait(Timeout.Infinite, quiet: false, cancellationToken);
        return SamplePool.HandOut(claim, features, site);
    }

    /// <summary>Does the work of <see cref="SamplePool.Acquire(TimeSpan, CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BufferRef Acquire(SamplePool pool, Features features, TimeSpan timeout, CancellationToken cancellationToken, CallSite site = default) =>
        SamplePool.HandOut(ClaimWithin(pool, features, timeout, quiet: false, cancellationToken), features, site);

    /// <summary>Does the work of <see cref="SamplePool.TryAcquire(out BufferRef)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryAcquire(SamplePool pool, Features features, out BufferRef sample, CallSite site = default)
    {
        Claim claim = pool.TryClaimSeated(features);
        if (claim.Buffer is null) claim = pool.TryClaimOrRefuse();
        sample = claim.Buffer is null ? default : SamplePool.HandOut(claim, features, site);
        return claim.Buffer is not null;
    }

    /// <summary>Does the work of <see cref="SamplePool.TryAcquire(TimeSpan, out BufferRef, CancellationToken)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryAcquire(SamplePool pool, Features features, TimeSpan timeout, out BufferRef sample, CancellationToken cancellationToken, CallSite site = default)
    {
        Claim claim = ClaimWithin(pool, features, timeout, quiet: true, cancellationToken);
        sample = claim.Buffer is null ? default : SamplePool.HandOut(claim, features, site);
        return claim.Buffer is not null;
    }

    /// <summary>Does the work of <see cref="SamplePool.AcquireAsync"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ValueTask<TSample> AcquireAsync<TSample>(SamplePool pool, Features features, CancellationToken cancellationToken, CallSite site = default)
        where TSample : struct, ISample<TSample>
    {
        if (cancellationToken.IsCancellationRequested) return ValueTask.FromCanceled<TSample>(cancellationToken);
        Claim claim = pool.TryClaimSeated(features);
        return claim.Buffer is null ? pool.WaitAsync<TSample>(site, cancellationToken) : new(TSample.From(SamplePool.HandOut(claim, features, site)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Claim ClaimWithin(SamplePool pool, Features features, TimeSpan timeout, bool quiet, CancellationToken cancellationToken)
    {
        int milliseconds = BlockingWaiter.ToMilliseconds(timeout);
        cancellationToken.ThrowIfCancellationRequested();
        Claim claim = pool.TryClaimSeated(features);
        return claim.Buffer is null ? pool.Wait(milliseconds, quiet, cancellationToken) : claim;
    }
}
