namespace AllocGen;

internal sealed partial class ManagerHeap
{
    // Held while the idle timer has free buffers in its hands, so that no request is refused for want of those. It guards the two fields below.
    private readonly object _idleLock = new();

    // How many buffers of which class the timer leaves: the preallocated ones that Trim has not freed.
    private SizeClass? _reserveClass;
    private int _reserve;

    /// <summary>Allocates as many of the buffers as the budgets allow, or throws and holds nothing.</summary>
    public void Preallocate(int count, int size)
    {
        _reserveClass = size > 0 ? ClassFor(Layout.CapacityFor(size)) : null;
        if (_reserveClass is not { } sizeClass) return;

        try
        {
            for (; _reserve < count && Retention.TryTake(sizeClass.Capacity); _reserve++)
            {
                sizeClass.Keep(TryAllocate(sizeClass, sizeClass.Capacity, _allocator, out _) ?? throw Errors.NoRoom(Name, _allocator, (long)count * sizeClass.Capacity));
            }
        }
        catch
        {
            Trim();
            throw;
        }
    }

    public void Trim()
    {
        var taken = new List<BufferCell>();
        lock (_idleLock)
        {
            foreach (SizeClass sizeClass in Classes)
            {
                List<BufferCell> free = sizeClass.TakeAll();
                if (sizeClass == _reserveClass) _reserve = Math.Max(_reserve - free.Count, 0);
                taken.AddRange(free);
            }
        }

        Cleanup.Each(taken, Drop);
    }

    /// <summary>One round of the idle timer: frees the buffers that this many earlier rounds have found unused.</summary>
    public void TrimIdle(int rounds)
    {
        lock (_idleLock)
        {
            var idle = new List<BufferCell>();
            foreach (SizeClass sizeClass in Classes)
            {
                // The stack gives the most recently used first, so the oldest are dropped, and the rest go back in their order.
                List<BufferCell> free = sizeClass.TakeAll();
                int surplus = free.Count - (sizeClass == _reserveClass ? _reserve : 0);
                for (int index = free.Count - 1; index >= 0; index--)
                {
                    if (((ManagedBuffer)free[index]).CountIdleRounds() >= rounds && surplus-- > 0) idle.Add(free[index]);
                    else sizeClass.Keep(free[index]);
                }
            }

            Cleanup.Each(idle, Drop);
        }
    }

    /// <summary>Frees what is retained, and from now on each buffer as it returns.</summary>
    public void ShutDown()
    {
        foreach (SizeClass sizeClass in Classes) sizeClass.Close();
        Trim();
    }

    private static void Drop(BufferCell buffer) => ((SizeClass)buffer.Owner).Drop(buffer);

    /// <summary>Frees one retained buffer, the largest. Returns false if there is none.</summary>
    private bool TryMakeRoom()
    {
        BufferCell? victim = TakeLargest();
        if (victim is null)
        {
            lock (_idleLock) victim = TakeLargest();
        }

        if (victim is not null) Drop(victim);
        return victim is not null;
    }

    private BufferCell? TakeLargest()
    {
        for (int index = Classes.Length - 1; index >= 0 && Retention.Used > 0; index--)
        {
            if (Classes[index].TryTake() is { } buffer) return buffer;
        }

        return null;
    }
}
