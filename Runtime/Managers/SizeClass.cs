namespace AllocGen;

/// <summary>A manager's free buffers of one capacity.</summary>
/// <remarks>
/// A buffer counts against the manager's retention for as long as it is on the stack or has a seat, in use or not.
/// That is what lets the warm path, which never leaves the seat, touch no counter.
/// </remarks>
internal sealed class SizeClass(ManagerHeap heap, int capacity, int generation = 1)
    : Recycler(heap.Name, heap.Layout, Atomics.ThreadSafe, (int)Math.Min(heap.MaxRetainedBytes / capacity, MostSeats))
{
    // As many as a pool has. A thread with more buffers out than seats, such as one that feeds a queue, takes the slow path for each.
    private const int MostSeats = 256;

    // A buffer takes a place in the stack's table when it is first retained, and keeps it until it is freed.
    // These say which places are unused, and are guarded by the stack's lock. The vacancies have room for the whole table.
    private int[] _vacancies = [];
    private int _vacancyCount;
    private int _places;

    private bool _wasInUseAtFullGc;

    public int Capacity => capacity;

    public override void Return(BufferCell buffer) => heap.Return(buffer);

    public override BufferRef AcquireForCopy(int size, out bool overflowed) => heap.AcquireForCopy(size, out overflowed);

    public override void OnLeft() => heap.LeaveRetention(capacity);

    /// <summary>Takes a free buffer if a look finds one. Unlike a full search, a miss leaves the buffers in use in their seats.</summary>
    public Claim TryClaimIfSeen() => HasFree ? TryClaimAny() : default;

    /// <summary>Pushes a buffer that already counts as retained, unless there is no memory for its place in the table.</summary>
    public bool TryPush(ManagedBuffer buffer)
    {
        if (buffer.Generation != generation && !TryEnrol(buffer)) return false;
        Stack.Push(buffer);
        return true;
    }

    /// <summary>Takes the buffers that are free now, with the least recently used on top.</summary>
    public void TakeAll(ref BufferBatch batch)
    {
        // The stack gives the most recently used first, but in checked mode the least. Those are turned over on the way.
        BufferBatch turned = default;

        // Bounded, so that it ends while other threads keep returning more.
        for (int left = Stack.Table.Length; left >= 0 && TryTake() is ManagedBuffer buffer; left--)
        {
            (CheckedMode.IsEnabled ? ref turned : ref batch).Push(buffer);
        }

        while (turned.TryPop() is { } buffer) batch.Push(buffer);
    }

    /// <summary>Gives no more seats. Whoever pushes a buffer from now on must take it out again.</summary>
    public void Close() => Holds = 1;

    /// <summary>Makes the empty class that takes this one's place.</summary>
    public SizeClass CreateSuccessor() => new(heap, capacity, generation % int.MaxValue + 1);

    /// <summary>Called after each full collection: whether some buffer in the table has been in use since the one before.</summary>
    public bool HasLongHeldBuffer()
    {
        int enrolled = 0, unchanged = 0;
        foreach (BufferCell? buffer in Stack.Table)
        {
            if (buffer is null) continue;
            enrolled++;
            if (((ManagedBuffer)buffer).IsUnchangedSinceFullGc()) unchanged++;
        }

        // A buffer's state does not say whether it is free, but their number does.
        int free = FreeCount;
        bool wasInUse = _wasInUseAtFullGc;
        _wasInUseAtFullGc = enrolled > free;
        return wasInUse && unchanged > free;
    }

    /// <summary>Takes a buffer that is being freed out of the table.</summary>
    public void Withdraw(ManagedBuffer buffer)
    {
        if (buffer.Generation != generation) return;
        using (Uninterruptible.Lock(Stack))
        {
            Stack.Table[buffer.Index] = null;
            _vacancies[_vacancyCount++] = buffer.Index;
            if (_vacancyCount == _places) (Stack.Table, _vacancies, _vacancyCount, _places) = ([], [], 0, 0);
        }
    }

    private bool TryEnrol(ManagedBuffer buffer)
    {
        using (Uninterruptible.Lock(Stack))
        {
            if (_vacancyCount == 0 && _places == Stack.Table.Length && !TryGrow()) return false;
            buffer.Index = _vacancyCount > 0 ? _vacancies[--_vacancyCount] : _places++;
            buffer.Generation = generation;
            Stack.Table[buffer.Index] = buffer;
            return true;
        }
    }

    /// <summary>Doubles a table that has no vacancy.</summary>
    private bool TryGrow()
    {
        if (_places == SharedStack.MaxCount) return false;
        try
        {
            var table = new BufferCell?[Math.Clamp(_places * 2, 4, SharedStack.MaxCount)];
            _vacancies = new int[table.Length];
            Stack.Table.CopyTo(table, 0);
            Stack.Table = table;
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }
}
