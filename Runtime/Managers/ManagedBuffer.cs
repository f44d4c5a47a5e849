namespace AllocGen;

/// <summary>A manager's buffer, which has a block to itself.</summary>
internal sealed class ManagedBuffer(BufferOwner owner, MemoryBlock block, int capacity) : BufferCell(owner, block, owner.Layout.Lead, capacity)
{
    private long _stateWhenLastSeen;
    private int _idleRounds;

    /// <summary>Called by the idle timer while it holds the buffer: the number of earlier rounds that found it just as it is.</summary>
    public int CountIdleRounds()
    {
        long state = Volatile.Read(ref State);
        _idleRounds = state == _stateWhenLastSeen ? _idleRounds + 1 : 0;
        _stateWhenLastSeen = state;
        return _idleRounds;
    }
}
