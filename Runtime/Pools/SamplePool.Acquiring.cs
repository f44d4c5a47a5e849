using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AllocGen;

public abstract partial class SamplePool
{
    /// <summary>Acquires a sample, waiting in turn for one if none is free.</summary>
    /// <param name="cancellationToken">Cancels the wait.</param>
    /// <returns>The only reference to the sample, which the caller must release.</returns>
    /// <exception cref="BufferException">The pool is not committed, or is decommitted during the wait.</exception>
    public BufferRef Acquire(CancellationToken cancellationToken = default) => PoolFastPath.Acquire(this, _features, cancellationToken);

    /// <inheritdoc cref="Acquire(CancellationToken)"/>
    /// <param name="timeout">How long to wait, or <see cref="Timeout.InfiniteTimeSpan"/>.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    /// <exception cref="TimeoutException">
    /// No sample came in time. With leak tracking, the message says where the others were acquired.
    /// </exception>
    public BufferRef Acquire(TimeSpan timeout, CancellationToken cancellationToken = default) =>
        PoolFastPath.Acquire(this, _features, timeout, cancellationToken);

    /// <inheritdoc cref="Acquire(CancellationToken)"/>
    public ValueTask<BufferRef> AcquireAsync(CancellationToken cancellationToken = default) =>
        PoolFastPath.AcquireAsync<BufferRef>(this, _features, cancellationToken);

    /// <inheritdoc cref="Acquire(TimeSpan, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "It mirrors the timed Acquire.")]
    public ValueTask<BufferRef> AcquireAsync(TimeSpan timeout, CancellationToken cancellationToken = default) =>
        PoolFastPath.AcquireAsync<BufferRef>(this, _features, timeout, cancellationToken);

    /// <summary>Acquires a sample if the pool is committed, one is free and nobody waits.</summary>
    /// <param name="sample">The only reference to the sample, which the caller must release.</param>
    public bool TryAcquire(out BufferRef sample) => PoolFastPath.TryAcquire(this, _features, out sample);

    /// <summary>Acquires a sample if one comes in time, and the pool is and stays committed.</summary>
    /// <param name="timeout">How long to wait, or <see cref="Timeout.InfiniteTimeSpan"/>.</param>
    /// <param name="sample">The only reference to the sample, which the caller must release.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    public bool TryAcquire(TimeSpan timeout, out BufferRef sample, CancellationToken cancellationToken = default) =>
        PoolFastPath.TryAcquire(this, _features, timeout, out sample, cancellationToken);

    bool IBufferSource.TryAcquire(int size, out BufferRef buffer)
    {
        if (size < 0) throw Errors.NegativeSize(_name, nameof(size), size);
        buffer = AcquireOrRefuse(_open, size);
        return !buffer.IsDefault;
    }

    BufferRef ILeasable.AcquireForLease(int size) => AcquireOrRefuse(_store, size);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool TryClaimSeated(Features features, out Claim claim)
    {
        claim = _open is { } store ? store.ClaimSeated((features & Features.SingleThreaded) != 0) : default;
        return claim.Buffer is not null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal Claim TryClaimOrRefuse()
    {
        Claim claim = _open?.TryClaimInTurn() ?? default;
        if (claim.Buffer is null) Telemetry.Refused(_name);
        return claim;
    }

    /// <summary>
    /// The window comes from the sample's own store, which a racing decommit and commit could have replaced in the pool.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static BufferRef HandOut(Claim claim, Features features, CallSite site) =>
        claim.HandOut(features, Unsafe.As<PoolStore>(claim.Buffer!.Owner).Window, site);

    private BufferRef AcquireOrRefuse(PoolStore? store, int size)
    {
        BufferRef buffer = store?.TryAcquire(size) ?? default;
        if (buffer.IsDefault) Telemetry.Refused(_name);
        return buffer;
    }
}
