namespace AllocGen.Analyzers.Checkers;

/// <summary>One value that a call is given.</summary>
/// <param name="Slot">Holds it.</param>
/// <param name="Point">Where the callee acts on it.</param>
/// <param name="PartPoint">Where the callee acts on a field of it.</param>
internal sealed record CallArgument(Slot Slot, ProgramPoint Point, ProgramPoint PartPoint)
{
    /// <summary>The whole call, as something that is done to this value.</summary>
    public required ProgramPoint CallPoint { get; init; }

    /// <summary>Whether it is a view that cannot be kept on the heap.</summary>
    public bool IsSpan { get; init; }

    /// <summary>Receives what the call leaves in it, if it is passed by reference.</summary>
    public Slot Output { get; init; } = Slot.None;

    /// <summary>Where what the call leaves in it comes from.</summary>
    public ProgramPoint? OutputPoint { get; init; }
}

/// <summary>A call, with all that applying its summary needs.</summary>
/// <param name="Summary">What the callee does.</param>
/// <param name="Point">The call.</param>
/// <param name="Arguments">The receiver, and then one for each parameter. Null where there is none.</param>
/// <param name="Result">Receives the call's value.</param>
internal sealed record CallSite(MethodSummary Summary, ProgramPoint Point, CallArgument?[] Arguments, Slot Result)
{
    /// <summary>The variables of this function that a local function can see, by the key of their field.</summary>
    public IReadOnlyDictionary<string, Slot>? Captured { get; init; }

    /// <summary>Whether the task that it returns is awaited on the spot.</summary>
    public bool IsAwaited { get; init; }

    /// <summary>Whether that task is kept, and so may fail later, where nothing says which call it was.</summary>
    public bool IsKept { get; init; }

    /// <summary>Whether it runs a sequence to its end and keeps items of it as they are.</summary>
    public bool EndsIteration { get; init; }

    /// <summary>Whether the call makes a query, which reads its source only when it is enumerated.</summary>
    public bool IsLazyQuery { get; init; }

    /// <summary>Whether a new rental is one of AllocGen's, though it comes through <c>MemoryPool</c>.</summary>
    public bool RentsFromAllocGen { get; init; }
}
