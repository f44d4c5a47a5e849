using System.Runtime.CompilerServices;

namespace AllocGen;

// How a ring's thread and a thief settle which of them gets a free buffer.
//
// The ring's thread stores its claim in the seat and then reads _contest, with no fence between.
// A thief raises _contest, runs a process-wide barrier, which is that fence for both, and then reads the seat.
// So either the thief sees the claim and leaves the buffer, or the ring's thread sees the contest and the two race with swaps.
// Neither ever waits for the other.
internal sealed partial class Ring
{
    /// <summary>
    /// How many claims by a swap earn a ring its plain claims.
    /// It spreads the cost of a barrier, some microseconds, to about a nanosecond each.
    /// </summary>
    public const int ClaimsToEarnBias = 4096;

    private const int Fenced = 1;
    private const int Thief = 2;

    // The number of thieves at work, and whether the ring's thread is known to see a value other than 0.
    // Changed by interlocked operations, and back to 0 only by the ring's thread.
    // A ring starts contested, so that a source that is little used never costs a barrier.
    private int _contest = recycler.Atomics.IsThreadSafe ? Fenced : 0;

    // Used by the ring's thread alone.
    private int _contestedClaims;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Claim TakeContested(BufferCell buffer, long stamp)
    {
        long seen = Interlocked.CompareExchange(ref buffer.State, stamp | CellState.Claimed, stamp);
        if (++_contestedClaims == ClaimsToEarnBias)
        {
            _contestedClaims = 0;
            Interlocked.CompareExchange(ref _contest, 0, Fenced);
        }

        // A sweeper that saw the claim in the seat has unseated the buffer as being in use, which leaves it this thread's.
        return seen == stamp ? new Claim(buffer, stamp | CellState.Claimed)
            : seen == (stamp | CellState.Detached) ? new Claim(buffer, stamp)
            : default;
    }

    private void BeginTheft()
    {
        if ((Interlocked.Add(ref _contest, Thief) & Fenced) != 0) return;
        Interlocked.MemoryBarrierProcessWide();
        Interlocked.Or(ref _contest, Fenced);
    }

    private void EndTheft() => Interlocked.Add(ref _contest, -Thief);
}
