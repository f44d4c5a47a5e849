namespace AllocGen;

/// <summary>A manager's buffer, which has a block to itself.</summary>
/// <remarks>
/// It knows its size class by number only, so that no buffer keeps a class alive: see <see cref="ManagerHeap.AfterFullGc"/>.
/// </remarks>
internal sealed class ManagedBuffer(ManagerHeap heap, MemoryBlock block, int blockOffset, int capacity, int classIndex)
    : BufferCell(heap, block, blockOffset, capacity)
{
    /// <summary>The <see cref="ClassIndex"/> of a buffer that is never retained.</summary>
    public const int NoClass = -1;

    public readonly int ClassIndex = classIndex;

    /// <summary>The generation of the size class in whose table the buffer has a place, or 0 if it has none.</summary>
    public int Generation;

    /// <summary>The next buffer of the <see cref="BufferBatch"/> that holds this one.</summary>
    public ManagedBuffer? NextInBatch;

    public BufferLedger.Entry? LedgerEntry;

    private long _stateAtIdleRound;
    private int _idleRounds;
    private long _stampAtFullGc = -1;

    /// <summary>Called by the idle timer while it holds the buffer: the number of earlier rounds that found it just as it is.</summary>
    public int CountIdleRounds()
    {
        long state = Volatile.Read(ref State);
        _idleRounds = state == _stateAtIdleRound ? _idleRounds + 1 : 0;
        _stateAtIdleRound = state;
        return _idleRounds;
    }

    /// <summary>Called after each full collection: whether the buffer has not been released since the one before.</summary>
    public bool IsUnchangedSinceFullGc()
    {
        long before = _stampAtFullGc;
        _stampAtFullGc = Volatile.Read(ref State) & CellState.StampMask;
        return _stampAtFullGc == before;
    }
}
