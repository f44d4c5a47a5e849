using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>
/// The buffers that one thread has been using, in the order in which it took them. A buffer keeps its seat while it is in use,
/// so releasing it, on any thread, is one swap of its own state, and this thread finds it free when it next looks.
/// This part is what the ring's own thread does.
/// </summary>
internal sealed partial class Ring(Recycler recycler, int capacity, ThreadSlot.Tenant? tenant)
{
    private const int MostProbes = 8;
    private const int NoSeat = -1;

    // Unused seats at the end.
    // With the cursor's padding, they keep what this thread writes out of any cache line that the GC moves next to the ring.
    private const int PaddingSeats = 3;

    private readonly Seat[] _seats = new Seat[capacity + PaddingSeats];

    // Used by the ring's thread alone: the seat last taken from, and the head of the list of unlinked seats.
    private Padded _cursor;
    private int _spare = NoSeat;

    // How many seats, from the first, may hold a buffer. Written with release by the ring's thread, before _version.
    private int _used = 1;

    // Advances before and after each change of a seat's buffer, the second time with a fence.
    // Other threads read it with acquire around a seat.
    private long _version;

    /// <summary>Takes a free buffer from this thread's seats, or returns default. Every linked seat has had a buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Claim TryClaim(bool singleThreaded)
    {
        Seat[] seats = _seats;
        ref Seat seat = ref seats[_cursor.Value];
        (BufferCell buffer, long stamp) = (seat.Buffer!, seat.FreeState);
        if (Volatile.Read(ref buffer.State) != stamp)
        {
            // A thread that holds several buffers mostly finds the one that it took longest ago.
            int next = seat.Next;
            seat = ref seats[next];
            (buffer, stamp) = (seat.Buffer!, seat.FreeState);
            if (Volatile.Read(ref buffer.State) != stamp) return TryClaimNext();
            _cursor.Value = next;
        }

        return TryTakePlainly(ref seat, stamp, singleThreaded) ? new Claim(buffer, stamp) : TakeContested(buffer, stamp);
    }

    /// <summary>Gives a seat to a detached buffer that this thread is about to hand out.</summary>
    public bool TrySeat(Claim claim)
    {
        int index = FindSeat();
        if (index == NoSeat) return false;

        ref Seat seat = ref _seats[index];
        _cursor.Value = index;
        Volatile.Write(ref claim.Buffer!.State, claim.Stamp);
        Volatile.Write(ref seat.Buffer, null);
        Volatile.Write(ref _version, _version + 1);
        Volatile.Write(ref seat.FreeState, CellState.Next(claim.Stamp));
        Volatile.Write(ref seat.Buffer, claim.Buffer);
        recycler.Atomics.Add(ref _version, 1);

        // After the fence: whoever holds the recycler either sweeps this seat or is seen here.
        if (recycler.IsHeld) Unseat(ref seat);
        return true;
    }

    /// <summary>The plain store is the whole claim, unless thieves are about: see <see cref="BeginTheft"/>.</summary>
    /// <remarks>
    /// The processor may move the read ahead of the store, and the thief's barrier undoes that. Nothing could undo it if the compiler did.
    /// The memory model allows it to, but this assumes that it keeps volatile accesses in order, as RyuJIT (NativeAOT's too) does.
    /// On 32-bit processors, Volatile and Interlocked keep each state and seat whole; docs/protocol.md says what may still tear.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryTakePlainly(ref Seat seat, long stamp, bool singleThreaded)
    {
        Volatile.Write(ref seat.FreeState, CellState.Next(stamp));
        return singleThreaded || Volatile.Read(ref _contest) == 0;
    }

    /// <summary>Looks at the next few seats, and unlinks those whose buffers have left.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Claim TryClaimNext()
    {
        Seat[] seats = _seats;
        ref Seat previous = ref seats[_cursor.Value];
        for (int probes = 0; probes < MostProbes && previous.Next != _cursor.Value;)
        {
            int index = previous.Next;
            ref Seat seat = ref seats[index];
            BufferCell buffer = seat.Buffer!;
            long state = Volatile.Read(ref buffer.State);
            if (state == seat.FreeState)
            {
                _cursor.Value = index;
                return TryTakePlainly(ref seat, state, singleThreaded: false) ? new Claim(buffer, state) : TakeContested(buffer, state);
            }

            if (IsInUse(state, seat.FreeState))
            {
                previous = ref seat;
                probes++;
            }
            else
            {
                (previous.Next, seat.Next, _spare) = (seat.Next, _spare, index);
            }
        }

        return default;
    }

    /// <summary>
    /// Finds an empty seat that is, or follows, the current one. A full ring gives up its oldest, unless that buffer is free to be used.
    /// </summary>
    private int FindSeat()
    {
        ref Seat current = ref _seats[_cursor.Value];
        if (Inspect(ref current, out _, out _) == Occupancy.Empty) return _cursor.Value;

        int index;
        if (_spare != NoSeat)
        {
            index = _spare;
            _spare = _seats[index].Next;
        }
        else if (_used < _seats.Length - PaddingSeats)
        {
            index = _used;
            Volatile.Write(ref _used, index + 1);
        }
        else
        {
            return Unseat(ref _seats[current.Next]) ? current.Next : NoSeat;
        }

        _seats[index].Next = current.Next;
        current.Next = index;
        return index;
    }

    /// <summary>Starts afresh once every seat is known to be empty, so that the next sweep is short.</summary>
    private void Clear()
    {
        (_cursor.Value, _spare, _seats[0].Next) = (0, NoSeat, 0);
        Volatile.Write(ref _used, 1);
    }

    private static bool IsInUse(long state, long freeState) =>
        CellState.Next(state & (CellState.StampMask | CellState.Detached)) == freeState;

    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Padded
    {
        [FieldOffset(64)]
        public int Value;
    }

    /// <summary>
    /// Only the ring's thread writes a seat, with release.
    /// A buffer leaves by a change to its own state, which the seat then never matches.
    /// </summary>
    private struct Seat
    {
        public BufferCell? Buffer;

        /// <summary>The state that the buffer has when it is free in this seat.</summary>
        public long FreeState;

        /// <summary>The next seat in the ring or in the spare list, which other threads do not read.</summary>
        public int Next;
    }
}
