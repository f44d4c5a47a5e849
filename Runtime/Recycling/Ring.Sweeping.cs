namespace AllocGen;

// What any thread may do to a ring: count its free buffers, steal one, and unseat those in use.
internal sealed partial class Ring
{
    // A version at which every seat was found empty, written with release and read with acquire.
    // A late write of an older one only costs a sweep.
    private long _sweptVersion;

    // Where the last theft left off; a hint that needs no ordering.
    private int _sweepFrom;

    private enum Occupancy { Empty, Free, InUse }

    public long Version => Volatile.Read(ref _version);

    public int CountFree(int most)
    {
        if (Volatile.Read(ref _sweptVersion) == Version) return 0;

        int free = 0;
        for (int index = Volatile.Read(ref _used) - 1; index >= 0 && free < most; index--)
        {
            if (Inspect(ref _seats[index], out _, out _) == Occupancy.Free) free++;
        }

        return free;
    }

    /// <summary>
    /// Steals a free buffer, unseating those in use on the way, so that they return to the shared stack and no seat is searched twice.
    /// Null means that every buffer seated up to <paramref name="version"/> has left.
    /// </summary>
    public BufferCell? Sweep(long version, bool ownRing)
    {
        if (Volatile.Read(ref _sweptVersion) == version) return null;

        int used = Volatile.Read(ref _used);
        int index = _sweepFrom;
        for (int left = used; left > 0; left--, index++)
        {
            if (index >= used) index = 0;
            while (!Unseat(ref _seats[index]))
            {
                if (TrySteal(ref _seats[index], ownRing) is not { } buffer) continue;
                _sweepFrom = index + 1;
                return buffer;
            }
        }

        Volatile.Write(ref _sweptVersion, version);
        if (ownRing) Clear();
        return null;
    }

    public void UnseatThoseInUse()
    {
        for (int index = Volatile.Read(ref _used) - 1; index >= 0; index--) Unseat(ref _seats[index]);
    }

    /// <summary>Empties a seat whose buffer is in use. Returns false if the buffer is free instead.</summary>
    private bool Unseat(ref Seat seat)
    {
        while (true)
        {
            Occupancy occupancy = Inspect(ref seat, out BufferCell? buffer, out long state);
            if (occupancy != Occupancy.InUse) return occupancy == Occupancy.Empty;
            if (recycler.Atomics.TrySwap(ref buffer!.State, state, state | CellState.Detached))
            {
                recycler.OnLeft();
                return true;
            }
        }
    }

    private BufferCell? TrySteal(ref Seat seat, bool ownRing)
    {
        if (!ownRing) BeginTheft();
        bool stolen = Inspect(ref seat, out BufferCell? buffer, out long state) == Occupancy.Free
            && recycler.Atomics.TrySwap(ref buffer!.State, state, CellState.FreedDetached(state));
        if (!ownRing) EndTheft();
        return stolen ? buffer : null;
    }

    /// <summary>Reads a seat and its buffer's state as they were at one instant.</summary>
    private Occupancy Inspect(ref Seat seat, out BufferCell? buffer, out long state)
    {
        while (true)
        {
            long version = Version;
            buffer = Volatile.Read(ref seat.Buffer);
            state = 0;
            if (buffer is null) return Occupancy.Empty;

            state = Volatile.Read(ref buffer.State);
            long freeState = Volatile.Read(ref seat.FreeState);
            if (Volatile.Read(ref buffer.State) != state || Version != version) continue;
            return state == freeState ? Occupancy.Free : IsInUse(state, freeState) ? Occupancy.InUse : Occupancy.Empty;
        }
    }
}
