namespace AllocGen.Analyzers.Apis;

/// <summary>The exceptions that a call may throw, told apart just enough to know which catch clauses it cannot reach.</summary>
[Flags]
internal enum Failures
{
    None = 0,
    Argument = 1,
    Canceled = 2,
    Closed = 4,
    Other = 8,
    Call = Argument | Other,
    Wait = Canceled | Closed,
    Any = Call | Wait,
}
