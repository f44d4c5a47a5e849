namespace AllocGen.Analyzers.Values;

/// <summary>The exceptions that a call may throw, told apart just enough to know which catch clauses it cannot reach.</summary>
[Flags]
internal enum ThrownExceptions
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

/// <summary>An exception in flight.</summary>
/// <param name="Kinds">For one that a call may throw, what it can be. None for one that the code throws itself.</param>
/// <param name="Type">The type that the code throws, if known.</param>
/// <param name="IsExact">Whether it can be no subclass of that.</param>
internal sealed record Thrown(ThrownExceptions Kinds, ITypeSymbol? Type = null, bool IsExact = false)
{
    public bool IsExplicit => Kinds == ThrownExceptions.None;

    /// <summary>What a caller, who does not know whether it will come, can expect.</summary>
    public ThrownExceptions Possible => !IsExplicit ? Kinds : Type is null || !IsExact ? ThrownExceptions.Any : KindsOf(Type);

    public static ThrownExceptions KindsOf(ITypeSymbol exception) => exception.Name switch
    {
        "OperationCanceledException" or "TaskCanceledException" => ThrownExceptions.Canceled,
        "ChannelClosedException" => ThrownExceptions.Closed,
        "InvalidOperationException" or "ObjectDisposedException" => ThrownExceptions.Closed | ThrownExceptions.Other,
        "ArgumentException" or "ArgumentOutOfRangeException" => ThrownExceptions.Argument,
        "SystemException" => ThrownExceptions.Any,
        _ => ThrownExceptions.Other,
    };
}
