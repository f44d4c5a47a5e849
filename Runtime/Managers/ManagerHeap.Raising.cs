namespace AllocGen;

// Serving a request with more bytes than it needs, without starving later requests.
internal sealed partial class ManagerHeap
{
    // One raised request takes at most a sixteenth of the memory, and all of them together about an eighth.
    private const int ShareOfOneRaise = 16;
    private const int ShareOfAllRaises = 8;

    // Counting the free buffers is slow. When a count finds no room, this many requests go by before the next.
    private const int RequestsBetweenCounts = 256;

    // The bytes that raised requests may take before the buffers in use are counted again, and the requests still to go by.
    // A race on either can only misjudge a size.
    private long _creditForRaises;
    private int _requestsUntilCount;

    /// <summary>The size to acquire for a caller that needs few bytes and can use more.</summary>
    public int Raise(int needed, int preferred)
    {
        int raised = Math.Min(preferred, MaxBufferSize / ShareOfOneRaise);
        if (raised > needed && (_memoryLimit == long.MaxValue || TryTakeCredit(raised))) return raised;

        // The rest of its size class is taken from the budget in any case.
        int index = ClassIndexFor(Layout.CapacityFor(needed));
        return index == ManagedBuffer.NoClass ? needed : (int)Math.Min(preferred, SizeClasses.CapacityOf(index) - Layout.CapacityFor(0));
    }

    private bool TryTakeCredit(int bytes)
    {
        if (_requestsUntilCount > 0)
        {
            _requestsUntilCount--;
            return false;
        }

        if (Interlocked.Add(ref _creditForRaises, -bytes) >= 0) return true;

        // The free buffers are within the retention, so that often settles it without a count.
        long credit = _memoryLimit / ShareOfAllRaises - _total.Used - bytes;
        if (credit + _retention.Used >= 0)
        {
            credit += CostOfFreeBuffers();
            if (credit < 0) _requestsUntilCount = RequestsBetweenCounts;
        }

        Volatile.Write(ref _creditForRaises, credit);
        return credit >= 0;
    }

    private long CostOfFreeBuffers()
    {
        long cost = 0;
        foreach (SizeClass sizeClass in Classes) cost += sizeClass.FreeCount * CostOf(sizeClass.Capacity);
        return cost;
    }
}
