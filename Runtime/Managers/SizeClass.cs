namespace AllocGen;

/// <summary>A manager's free buffers of one capacity.</summary>
/// <remarks>
/// A buffer counts against the manager's retention for as long as it is on the stack or has a seat, in use or not.
/// That is what lets the warm path, which never leaves the seat, touch no counter.
/// </remarks>
internal sealed class SizeClass(ManagerHeap heap, int capacity) : Recycler(heap.Name, heap.Layout, Atomics.ThreadSafe, MostSeats)
{
    private const int MostSeats = 64;

    // The table's unused places and its length so far, guarded by the stack's lock. A buffer takes a place when it is first retained.
    private Stack<int>? _vacancies;
    private int _places;

    public int Capacity => capacity;

    public override void Return(BufferCell buffer)
    {
        if (!heap.TryRetain(capacity))
        {
            heap.Free(buffer);
            return;
        }

        Keep(buffer);
    }

    /// <summary>Pushes a buffer that already counts as retained.</summary>
    public void Keep(BufferCell buffer)
    {
        if (buffer.Index < 0 && !TryEnrol(buffer))
        {
            Drop(buffer);
            return;
        }

        Stack.Push(buffer);

        // After the push's fence: either the shutdown's sweep finds the buffer, or the shutdown is seen here.
        if (IsHeld) DropAll();
    }

    /// <summary>Frees a buffer that counts as retained.</summary>
    public void Drop(BufferCell buffer)
    {
        OnLeft();
        heap.Free(buffer);
    }

    /// <summary>Takes the buffers that are free now; bounded, so that it ends while other threads keep returning more.</summary>
    public List<BufferCell> TakeAll()
    {
        var taken = new List<BufferCell>();
        for (int most = Stack.Table.Length; taken.Count <= most && TryTake() is { } buffer;) taken.Add(buffer);
        return taken;
    }

    public void DropAll() => Cleanup.Each(TakeAll(), Drop);

    public void Close() => Holds = 1;

    public void UnseatOwnInUse() => OwnRing?.UnseatThoseInUse();

    public override void OnLeft() => heap.Retention.Give(capacity);

    public override BufferRef AcquireForCopy(int size, out bool overflowed) => heap.AcquireForCopy(size, out overflowed);

    /// <summary>Takes a buffer that is being freed out of the table.</summary>
    public void Withdraw(BufferCell buffer)
    {
        if (buffer.Index < 0) return;
        lock (Stack)
        {
            Stack.Table[buffer.Index] = null;
            (_vacancies ??= new()).Push(buffer.Index);
            if (_vacancies.Count == _places) (Stack.Table, _vacancies, _places) = ([], null, 0);
        }
    }

    private bool TryEnrol(BufferCell buffer)
    {
        lock (Stack)
        {
            if (_vacancies is null || !_vacancies.TryPop(out int index))
            {
                if (_places == SharedStack.MaxCount) return false;
                index = _places++;
            }

            BufferCell?[] table = Stack.Table;
            if (index == table.Length) Array.Resize(ref table, Math.Max(index * 2, 4));
            table[index] = buffer;
            Stack.Table = table;
            buffer.Index = index;
            return true;
        }
    }
}
