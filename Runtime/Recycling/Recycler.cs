using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// Keeps free buffers of one size, without locks. Each is in a seat of some thread's <see cref="Ring"/> or on the <see cref="SharedStack"/>,
/// and is never in transit between the two while free. docs/protocol.md explains the whole.
/// </summary>
internal abstract class Recycler(string name, BufferLayout layout, Atomics atomics, int seatsPerThread) : BufferOwner(name, layout, atomics)
{
    // By thread slot. An array is never changed once it is published by a swap.
    private Ring?[] _rings = [];

    // The one ring of a source that is not thread-safe, which is also at slot 0.
    private Ring? _onlyRing;

    // Nonzero while every return must reach Return. Set with a fence before sweeping, and read after the fence that seats or pushes a buffer.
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
            foreach (Ring? ring in Rings) free += ring?.CountFree(most: int.MaxValue) ?? 0;
            return free;
        }
    }

    protected bool HasFree => !Stack.IsEmpty || Array.Exists(Rings, static ring => ring?.CountFree(most: 1) > 0);

    protected SharedStack Stack { get; } = new(atomics);

    /// <summary>The reasons, of the owner's choosing, for which no buffer is given a seat. Seats already given last until a sweep.</summary>
    protected int Holds
    {
        get => Volatile.Read(ref _holds);
        set => Interlocked.Exchange(ref _holds, value);
    }

    protected Ring? OwnRing => Atomics.IsThreadSafe ? RingAt(ThreadSlot.Current) : _onlyRing;

    private Ring?[] Rings => Volatile.Read(ref _rings);

    /// <summary>The fast path: looks only in this thread's ring. It checks no flag, since a held recycler has no seated buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryClaimSeated(bool singleThreaded, out Claim claim)
    {
        claim = default;
        return (singleThreaded ? _onlyRing : RingAt(ThreadSlot.Current)) is { } ring && ring.TryClaim(singleThreaded, out claim);
    }

    /// <summary>Takes a free buffer from anywhere, and seats it for this thread's next use.</summary>
    public Claim TryClaimAny() => TryTake() is { } buffer ? Seat(buffer) : default;

    /// <summary>Takes a free buffer from anywhere. Null means that at one instant of the call none was free and none was seated.</summary>
    public BufferCell? TryTake()
    {
        for (var spinner = default(SpinWait); ;)
        {
            if (Stack.TryPop() is { } popped) return popped;
            long gatherings = Volatile.Read(ref _gatherings);
            if (TrySteal(out long versions) is { } stolen) return stolen;

            // If no seat was filled from before the sweep until after this look at the stack, the rings were empty when the stack was.
            if (Stack.IsEmpty && SumVersions() == versions && Volatile.Read(ref _gatherings) == gatherings)
            {
                if ((gatherings & 1) == 0) return null;
                spinner.SpinOnce();
            }
        }
    }

    /// <summary>Called when a buffer in use turns out to have no seat: it lost its own, or was taken and given none.</summary>
    public virtual void OnLeft()
    {
    }

    protected Claim Seat(BufferCell buffer)
    {
        var claim = new Claim(buffer, Volatile.Read(ref buffer.State) & CellState.StampMask);
        if (!IsHeld && buffer.Kind == 0 && (OwnRing ?? AddOwnRing()).TrySeat(claim)) return claim;
        OnLeft();
        return Claim.Detached(buffer);
    }

    /// <summary>Empties every seat of a held recycler, putting the free buffers on the stack. Calls must not overlap.</summary>
    public void Gather()
    {
        Interlocked.Increment(ref _gatherings);
        while (TrySteal(out _) is { } buffer) Stack.Push(buffer);
        Interlocked.Increment(ref _gatherings);
    }

    public void UnseatAllInUse()
    {
        foreach (Ring? ring in Rings) ring?.UnseatThoseInUse();
    }

    /// <summary>Sweeps this thread's ring, which costs no barrier, and then the others.</summary>
    private BufferCell? TrySteal(out long versions)
    {
        Ring? own = OwnRing;
        versions = own?.Version ?? 0;
        if (own?.Sweep(versions, ownRing: true) is { } mine) return mine;

        foreach (Ring? ring in Rings)
        {
            if (ring is null || ring == own) continue;
            long version = ring.Version;
            versions += version;
            if (ring.Sweep(version, ownRing: false) is { } theirs) return theirs;
        }

        return null;
    }

    private long SumVersions()
    {
        long versions = 0;
        foreach (Ring? ring in Rings) versions += ring?.Version ?? 0;
        return versions;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Ring? RingAt(int slot)
    {
        Ring?[] rings = Rings;
        return (uint)slot < (uint)rings.Length ? rings[slot] : null;
    }

    private Ring AddOwnRing()
    {
        int slot = Atomics.IsThreadSafe ? ThreadSlot.Assign() : 0;
        if (RingAt(slot) is { } inherited) return inherited;

        var ring = new Ring(this, seatsPerThread);
        if (!Atomics.IsThreadSafe) _onlyRing = ring;
        while (true)
        {
            Ring?[] rings = Rings;
            var grown = new Ring?[Math.Max(rings.Length, slot + 1)];
            rings.CopyTo(grown, 0);
            grown[slot] = ring;
            if (Interlocked.CompareExchange(ref _rings, grown, rings) == rings) return ring;
        }
    }
}
