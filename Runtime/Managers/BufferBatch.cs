namespace AllocGen;

/// <summary>A stack of free buffers in one caller's hands. They are linked through themselves, so that freeing needs no memory.</summary>
internal struct BufferBatch
{
    private ManagedBuffer? _top;

    public int Count { get; private set; }

    public void Push(ManagedBuffer buffer)
    {
        buffer.NextInBatch = _top;
        _top = buffer;
        Count++;
    }

    public ManagedBuffer? TryPop()
    {
        if (_top is not { } buffer) return null;
        _top = buffer.NextInBatch;
        buffer.NextInBatch = null;
        Count--;
        return buffer;
    }
}
