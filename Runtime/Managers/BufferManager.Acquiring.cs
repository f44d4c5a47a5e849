using System.Runtime.CompilerServices;

namespace AllocGen;

public abstract partial class BufferManager
{
    private readonly long _overhead;

    // The heap's classes until this manager is disposed, and then none, so that the fast path has no flag to check.
    // It starts empty too, so that the shared empty array is made now and not by a Dispose that has no memory for it.
    private volatile SizeClass[] _open = [];

    internal int Prefix { get; }

    /// <summary>Acquires a buffer, reusing a free one of its size class if there is one.</summary>
    /// <param name="size">The bytes in its window.</param>
    /// <returns>The only reference to the buffer, which the caller must release.</returns>
    /// <exception cref="BufferException">The budget or the allocator has no room (<see cref="BufferError.Exhausted"/>).</exception>
    public BufferRef Acquire(int size) => ManagerFastPath.Acquire(this, _heap.Features, size);

    /// <inheritdoc/>
    public bool TryAcquire(int size, out BufferRef buffer) => ManagerFastPath.TryAcquire(this, _heap.Features, size, out buffer);

    BufferRef ILeasable.AcquireForLease(int size)
    {
        if (!TryClaimSeated(_heap.Classes, size, out Claim claim)) claim = ClaimOrRefuse(size, open: true);
        return claim.Buffer is null ? default : claim.HandOut(_heap.Features, new Window(Prefix, size));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool TryClaimSeated(int size, out Claim claim) => TryClaimSeated(_open, size, out claim);

    /// <summary>The fast path alone, which gives only buffers that need no mapping.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool TryAcquireSeated(int size, out BufferRef buffer)
    {
        bool isClaimed = TryClaimSeated(size, out Claim claim);
        buffer = isClaimed ? claim.HandOut(_heap.Features, new Window(Prefix, size)) : default;
        return isClaimed;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal Claim TryClaim(int size)
    {
        if (size < 0) throw Errors.NegativeSize(_heap.Name, nameof(size), size);
        return ClaimOrRefuse(size, !_disposed);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal Claim ClaimOrThrow(int size)
    {
        _heap.Layout.ValidateSize(_heap.Name, size, nameof(size));
        if (_disposed) throw Errors.Disposed(_heap.Name);
        Claim claim = _heap.TryClaim(size, out bool overBudget);
        if (claim.Buffer is not null) return claim;
        Telemetry.Refused(_heap.Name);
        throw _heap.Refusal(size, overBudget);
    }

    /// <summary>
    /// A negative size, read as unsigned, is beyond every class. So is a buffer of no bytes, which the slow path serves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryClaimSeated(SizeClass[] classes, int size, out Claim claim)
    {
        int index = SizeClasses.IndexOfLast(unchecked((uint)size + (ulong)_overhead - 1));
        claim = (uint)index < (uint)classes.Length ? classes[index].ClaimSeated(singleThreaded: false) : default;
        return claim.Buffer is not null;
    }

    private Claim ClaimOrRefuse(int size, bool open)
    {
        Claim claim = open && size + _overhead <= int.MaxValue ? _heap.TryClaim(size, out _) : default;
        if (claim.Buffer is null) Telemetry.Refused(_heap.Name);
        return claim;
    }
}
