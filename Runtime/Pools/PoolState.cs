namespace AllocGen;

/// <summary>Whether a pool has its memory.</summary>
public enum PoolState
{
    /// <summary>It has none, and hands out nothing.</summary>
    Decommitted,

    /// <summary>It has its memory, and hands out samples.</summary>
    Committed,

    /// <summary>It hands out nothing, and frees its memory when the last sample returns.</summary>
    Decommitting,
}
