using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// Keeps free buffers of one size, without locks.
/// Each is in a seat of some thread's <see cref="Ring"/> or on the <see cref="SharedStack"/>, and is never in transit between the two
/// while free. docs/protocol.md explains the whole.
/// </summary>
internal abstract partial class Recycler(string name, BufferLayout layout, Atomics atomics, int seatsPerThread)
    : BufferOwner(name, layout, atomics)
{
    // Nonzero while every return must reach Return.
    // Set with a fence before sweeping, and read after the fence that seats or pushes a buffer.
    private int _holds;

    // Odd while Gather has a free buffer in its hands. Changed with a fence, read with acquire.
    private long _gatherings;

    public bool IsHeld => Holds != 0;

    /// <summary>Exact when no call is in flight.</summary>
    public int FreeCount
    {
        get
        {
            int free = Stack.Count;
            foreach (Ring ring in Rings) free += ring.CountFree(most: int.MaxValue);
            return free;
        }
    }

    protected bool HasFree
    {
        get
        {
            if (!Stack.IsEmpty) return true;
            foreach (Ring ring in Rings)
            {
                if (ring.CountFree(most: 1) > 0) return true;
            }

            return false;
        }
    }

    protected SharedStack Stack { get; } = new(atomics);

    /// <summary>
    /// The reasons, of the owner's choosing, for which no buffer is given a seat. Seats already given last until a sweep.
    /// </summary>
    protected int Holds
    {
        get => Volatile.Read(ref _holds);
        set => Interlocked.Exchange(ref _holds, value);
    }

    /// <summary>The fast path: looks only in this thread's ring. It checks no flag, since a held recycler has no seated buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Claim ClaimSeated(bool singleThreaded) =>
        (singleThreaded ? _onlyRing : RingAt(ThreadSlot.Current)) is { } ring ? ring.TryClaim(singleThreaded) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryClaimSeated(bool singleThreaded, out Claim claim) => (claim = ClaimSeated(singleThreaded)).Buffer is not null;

    /// <summary>Takes a free buffer from anywhere, and seats it for this thread's next use. It cannot fail.</summary>
    public Claim TryClaimAny() => TryTake() is { } buffer ? Seat(buffer) : default;

    /// <summary>Takes a free buffer from anywhere. Null means that at one instant of the call none was free and none was seated.</summary>
    public BufferCell? TryTake()
    {
        for (SpinWait spinner = default; ;)
        {
            if (Stack.TryPop() is { } popped) return popped;
            long gatherings = Volatile.Read(ref _gatherings);
            Ring[] rings = Rings;
            if (TrySteal(rings, out long versions) is { } stolen) return stolen;

            // If no seat was filled from before the sweep until after this look at the stack, the rings were empty when the stack was.
            if (!Stack.IsEmpty || SumVersions(rings) != versions || Rings != rings || Volatile.Read(ref _gatherings) != gatherings)
            {
                continue;
            }

            if ((gatherings & 1) == 0)
            {
                PruneNowAndThen(rings);
                return null;
            }

            Uninterruptible.Spin(ref spinner);
        }
    }

    /// <summary>Takes the seats away from the buffers in use, whichever threads' they are.</summary>
    public void UnseatAllInUse()
    {
        foreach (Ring ring in Rings) ring.UnseatThoseInUse();
    }

    public override void OnUnseated(BufferCell buffer) => OnLeft();

    /// <summary>Called when a buffer in use turns out to have no seat: it lost its own, or was taken and given none.</summary>
    public virtual void OnLeft()
    {
    }

    protected Claim Seat(BufferCell buffer)
    {
        var claim = new Claim(buffer, Volatile.Read(ref buffer.State) & CellState.StampMask);

        // Checked mode reuses the buffer that has been free the longest, which a seat would not.
        if (!CheckedMode.IsEnabled && !IsHeld && buffer.Kind == 0 && TryGetRingToSeatIn() is { } ring && ring.TrySeat(claim)) return claim;
        OnLeft();
        return Claim.Detached(buffer);
    }

    /// <summary>Empties every seat of a held recycler, putting the free buffers on the stack. Calls must not overlap.</summary>
    public void Gather()
    {
        Interlocked.Increment(ref _gatherings);
        while (TrySteal(Rings, out _) is { } buffer) Stack.Push(buffer);
        Interlocked.Increment(ref _gatherings);
    }

    /// <summary>Sweeps this thread's ring, which costs no barrier, and then the others.</summary>
    private BufferCell? TrySteal(Ring[] rings, out long versions)
    {
        versions = 0;
        Ring? own = OwnRing;
        if (own?.Sweep(own.Version, ownRing: true) is { } mine) return mine;

        foreach (Ring ring in rings)
        {
            long version = ring.Version;
            versions += version;
            if (ring != own && ring.Sweep(version, ownRing: false) is { } theirs) return theirs;
        }

        return null;
    }

    private static long SumVersions(Ring[] rings)
    {
        long versions = 0;
        foreach (Ring ring in rings) versions += ring.Version;
        return versions;
    }
}
