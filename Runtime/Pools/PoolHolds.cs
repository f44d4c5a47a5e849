namespace AllocGen;

/// <summary>The reasons for which a pool must hear of each sample that returns.</summary>
[Flags]
internal enum PoolHolds
{
    None = 0,

    /// <summary>Somebody waits, so newcomers must queue.</summary>
    Waiters = 1,

    /// <summary>The pool is decommitting, or has freed this store.</summary>
    Closed = 2,

    /// <summary><see cref="SamplePool.SampleReturned"/> has handlers.</summary>
    Observed = 4,
}
