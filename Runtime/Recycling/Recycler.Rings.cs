using System.Runtime.CompilerServices;

namespace AllocGen;

// Which rings there are: a thread gets one when it first seats a buffer, and it is retired once that thread is dead and its buffers gone.
internal abstract partial class Recycler
{
    private const int FewRings = 4;
    private const int MissesBetweenPrunings = 64;

    // Every ring that may hold a buffer. An array is never changed once it is published by a swap.
    private Ring[] _rings = [];

    // The same rings by thread slot, for their own threads. It is replaced by a swap, and changed in place only to drop a retired ring.
    private Ring?[] _bySlot = [];

    // The one ring of a source that is not thread-safe.
    private Ring? _onlyRing;

    // A hint that needs no ordering.
    private int _missesUntilPruning;

    protected Ring? OwnRing
    {
        get
        {
            try
            {
                return Atomics.IsThreadSafe ? RingAt(ThreadSlot.Current) : _onlyRing;
            }
            catch (OutOfMemoryException)
            {
                // A thread's first look at a thread-static field allocates its storage. Such a thread has no ring.
                return null;
            }
        }
    }

    private Ring[] Rings => Volatile.Read(ref _rings);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Ring? RingAt(int slot)
    {
        Ring?[] rings = Volatile.Read(ref _bySlot);
        return (uint)slot < (uint)rings.Length ? rings[slot] : null;
    }

    /// <summary>Finds or makes this thread's ring. Null means no memory, in which case the thread does without seats for now.</summary>
    private Ring? TryGetRingToSeatIn()
    {
        try
        {
            if (!Atomics.IsThreadSafe) return _onlyRing ??= List(new Ring(this, seatsPerThread, tenant: null));

            ThreadSlot.Tenant self = ThreadSlot.Assign();
            return RingAt(self.Number) is { } ring && ring.TryAdopt(self) ? ring : Place(List(new Ring(this, seatsPerThread, self)));
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    private Ring List(Ring ring)
    {
        _missesUntilPruning = 0;
        while (true)
        {
            Ring[] rings = Rings;
            var grown = new Ring[rings.Length + 1];
            rings.CopyTo(grown, 0);
            grown[^1] = ring;
            if (Interlocked.CompareExchange(ref _rings, grown, rings) == rings) return ring;
        }
    }

    private Ring Place(Ring ring)
    {
        while (true)
        {
            Ring?[] rings = Volatile.Read(ref _bySlot);
            var grown = new Ring?[Math.Max(rings.Length, ring.Slot + 1)];
            rings.CopyTo(grown, 0);
            grown[ring.Slot] = ring;
            if (Interlocked.CompareExchange(ref _bySlot, grown, rings) == rings) return ring;
        }
    }

    /// <summary>
    /// Called after a miss, which has emptied every ring. Now and then it drops those of dead threads, so that misses stay cheap.
    /// </summary>
    private void PruneNowAndThen(Ring[] rings)
    {
        if (rings.Length <= FewRings || --_missesUntilPruning >= 0) return;
        _missesUntilPruning = MissesBetweenPrunings;

        int retired = 0;
        Ring?[] bySlot = Volatile.Read(ref _bySlot);
        foreach (Ring ring in rings)
        {
            if (!ring.TryRetire()) continue;
            retired++;
            if (ring.Slot < bySlot.Length) Interlocked.CompareExchange(ref bySlot[ring.Slot], null, ring);
        }

        try
        {
            if (retired == 0) return;
            var kept = new List<Ring>(rings.Length - retired);
            foreach (Ring ring in rings)
            {
                if (!ring.IsRetired) kept.Add(ring);
            }

            Interlocked.CompareExchange(ref _rings, [.. kept], rings);
        }
        catch (OutOfMemoryException)
        {
            // They stay listed until the next time.
        }
    }
}
