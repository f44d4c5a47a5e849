namespace AllocGen;

/// <summary>
/// What a <see cref="SharedStack"/> is in checked mode: a queue, so that a buffer stays free, and poisoned, for as long as it can.
/// </summary>
internal sealed class FreeQueue(SharedStack stack)
{
    // Guarded by this object's monitor. Each buffer's Below is the index of the one behind it.
    private int _first;
    private int _last;
    private volatile int _count;

    public int Count => _count;

    public void Enqueue(BufferCell buffer)
    {
        using (Uninterruptible.Lock(this))
        {
            (_count == 0 ? ref _first : ref stack.Table[_last]!.Below) = buffer.Index;
            _last = buffer.Index;
            _count++;
        }

        // Callers go on to read the holds, and count on a push being a fence.
        Interlocked.MemoryBarrier();
    }

    public BufferCell? TryDequeue()
    {
        using (Uninterruptible.Lock(this))
        {
            if (_count == 0) return null;
            BufferCell buffer = stack.Table[_first]!;
            _first = buffer.Below;
            _count--;
            return buffer;
        }
    }

    public bool TryTakeAll()
    {
        using (Uninterruptible.Lock(this))
        {
            if (_count != stack.Table.Length) return false;
            _count = 0;
            return true;
        }
    }
}
