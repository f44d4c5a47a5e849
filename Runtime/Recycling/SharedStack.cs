namespace AllocGen;

/// <summary>A lock-free stack of the free buffers that have no seat, linked by their places in a table.</summary>
internal sealed class SharedStack
{
    /// <summary>The most buffers that the table can hold.</summary>
    public const int MaxCount = (int)TopMask;

    private const long Version = 1 << 25;
    private const long TopMask = Version - 1;

    private readonly Atomics _atomics;

    // Takes the stack's place in checked mode.
    private readonly FreeQueue? _queue;

    // The top buffer's index plus one, under a version that rules out ABA. Read with acquire, changed by a swap.
    private long _head;
    private BufferCell?[] _table = [];

    public SharedStack(Atomics atomics)
    {
        _atomics = atomics;
        _queue = CheckedMode.IsEnabled ? new FreeQueue(this) : null;
    }

    /// <summary>
    /// Every buffer that can be pushed, at its index. The table and its entries are published before the push that needs them.
    /// </summary>
    public BufferCell?[] Table
    {
        get => Volatile.Read(ref _table);
        set => Volatile.Write(ref _table, value);
    }

    public bool IsEmpty => CheckedMode.IsEnabled ? _queue!.Count == 0 : (Volatile.Read(ref _head) & TopMask) == 0;

    public int Count
    {
        get
        {
            if (CheckedMode.IsEnabled) return _queue!.Count;
            while (true)
            {
                long head = Volatile.Read(ref _head);
                int height = HeightOf(head);
                if (Volatile.Read(ref _head) == head) return height;
            }
        }
    }

    public void Push(BufferCell buffer)
    {
        if (CheckedMode.IsEnabled)
        {
            _queue!.Enqueue(buffer);
            return;
        }

        long head;
        do
        {
            head = Volatile.Read(ref _head);
            buffer.Below = (int)(head & TopMask);
            buffer.Height = HeightOf(head) + 1;
        }
        while (!TryReplace(head, buffer.Index + 1));
    }

    public BufferCell? TryPop()
    {
        if (CheckedMode.IsEnabled) return _queue!.TryDequeue();
        while (true)
        {
            long head = Volatile.Read(ref _head);
            if ((head & TopMask) == 0) return null;
            if (Top(head) is { } top && TryReplace(head, top.Below)) return top;
        }
    }

    /// <summary>Empties the stack in one step, if it holds the whole table.</summary>
    public bool TryTakeAll()
    {
        if (CheckedMode.IsEnabled) return _queue!.TryTakeAll();
        long head = Volatile.Read(ref _head);
        return HeightOf(head) == Table.Length && TryReplace(head, 0);
    }

    private bool TryReplace(long head, int top) => _atomics.TrySwap(ref _head, head, unchecked((head & ~TopMask) + Version + top));

    private int HeightOf(long head) => Top(head) is { } top ? Volatile.Read(ref top.Height) : 0;

    /// <summary>Null if the stack is empty, or if the head is out of date and its buffer has left the table.</summary>
    private BufferCell? Top(long head)
    {
        BufferCell?[] table = Table;
        int index = (int)(head & TopMask) - 1;
        return unchecked((uint)index) < (uint)table.Length ? table[index] : null;
    }
}
