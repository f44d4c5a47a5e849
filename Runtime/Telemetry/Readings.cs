namespace AllocGen;

/// <summary>A pool, manager or arena that the meter reads when a listener asks.</summary>
internal interface IObserved
{
    /// <summary>May be called on any thread, at any time.</summary>
    Readings Read();
}

/// <summary>One source's figures. Those that do not apply to its kind are null.</summary>
internal readonly record struct Readings(string Name)
{
    public long? Used { get; init; }

    public long? Free { get; init; }

    /// <summary>A pool's live copies that came from outside it; null until it has made one.</summary>
    public long? Overflow { get; init; }

    public long? Waiters { get; init; }

    public long RetainedBytes { get; init; }

    public long ReservedBytes { get; init; }
}
