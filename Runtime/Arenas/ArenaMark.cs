namespace AllocGen;

/// <summary>A point in an arena's life that <see cref="Arena.Reset(ArenaMark)"/> returns to.</summary>
public readonly struct ArenaMark
{
    internal ArenaMark(long stamp, ArenaPosition position, long serial) => (Stamp, Position, Serial) = (stamp, position, serial);

    /// <summary>The stamp of the bytes just before the mark.</summary>
    internal long Stamp { get; }

    internal ArenaPosition Position { get; }

    internal long Serial { get; }
}
