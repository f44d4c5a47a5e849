namespace AllocGen.Analyzers.Dataflow;

/// <summary>Enumerates the bindings in which two states differ. It is a struct, since every join runs several.</summary>
internal struct Differences(State first, State second)
{
    private int _inFirst;
    private int _inSecond;

    /// <summary>The two bindings of one key. Null stands for a state that has none.</summary>
    public (Binding? First, Binding? Second) Current { get; private set; }

    public readonly Differences GetEnumerator() => this;

    public bool MoveNext()
    {
        while (_inFirst < first.Bindings.Count || _inSecond < second.Bindings.Count)
        {
            long left = _inFirst < first.Bindings.Count ? first.Bindings[_inFirst].Key : long.MaxValue;
            long right = _inSecond < second.Bindings.Count ? second.Bindings[_inSecond].Key : long.MaxValue;
            Binding? one = left <= right ? first.Bindings[_inFirst++] : null;
            Binding? other = right <= left ? second.Bindings[_inSecond++] : null;
            if (one == other || one?.Value == other?.Value) continue;
            Current = (one, other);
            return true;
        }

        return false;
    }
}
