namespace AllocGen;

/// <summary>
/// How a wait for a sample ends. The waiter makes its own exception from this, so that whoever ends it allocates nothing.
/// </summary>
internal enum WaitOutcome
{
    Pending,
    Served,
    TimedOut,
    Cancelled,

    /// <summary>The pool was decommitted or disposed during the wait.</summary>
    Closed,

    // The reasons for which a wait cannot begin.
    Disposed,
    NotCommitted,
    SingleThreaded,
}
