namespace AllocGen.Analyzers.Values;

/// <summary>Things that may happen to a value, for which it does not matter on which path.</summary>
[Flags]
internal enum Events
{
    None = 0,
    Read = 1,

    /// <summary>It is read after the function's first <see langword="await"/>.</summary>
    ReadLate = 2,
    Written = 4,

    /// <summary>It goes where the analysis cannot follow.</summary>
    Escaped = 8,
    ViewEscaped = 16,

    /// <summary>Code that is not known changes it, but does not end or keep it.</summary>
    Mutated = 32,

    /// <summary>Its items are looked at.</summary>
    Revisited = 64,

    /// <summary>Some of its items are removed.</summary>
    Removed = 128,
    ItemsEnded = 256,
    ItemsLeft = 512,
    Awaited = 1024,

    /// <summary>The function waits for another thread. This happens to <see cref="AccessPath.Outside"/>.</summary>
    Synchronized = 2048,

    /// <summary>Some of its items are taken out, for the function to own.</summary>
    ItemsTaken = 4096,

    /// <summary>The code asks how long the array is, or fills all of it.</summary>
    Measured = 8192,

    /// <summary>It is a cancellation token, and the function throws if it has been cancelled.</summary>
    Checked = 16384,

    /// <summary>Those that a caller needs to hear of.</summary>
    Summarized = Checked + Checked - 1,
    Ended = 1 << 15,

    /// <summary>It is returned, or stored where it outlives the function.</summary>
    Left = 1 << 16,

    /// <summary>A path stopped tracking it, though nothing was seen to happen to it.</summary>
    Forgotten = 1 << 17,

    /// <summary>A view of it may be used after the function has returned.</summary>
    Outlived = 1 << 18,

    /// <summary>Those after which a path owes nothing for it.</summary>
    Settled = Escaped | Ended | Left | Forgotten,
}

/// <summary>What happens to the values that come from one place, over all paths of a function.</summary>
internal sealed class History
{
    public Events Events { get; set; }

    /// <summary>Whether it is owned only because an unmarked signature says so.</summary>
    public bool IsAssumedOwned { get; set; }

    /// <summary>Whether the code got it inside a wrapper, and not as a value of its own.</summary>
    public bool IsWrapped { get; set; }

    /// <summary>Whether it is an array that <c>Array.Resize</c> put in the place of another, which code seldom tells apart.</summary>
    public bool IsResized { get; set; }

    /// <summary>Whether it is an object of the user's that goes to a channel or concurrent collection.</summary>
    public bool IsSent { get; set; }

    /// <summary>The position in the source at which its earliest use ends.</summary>
    public int FirstUseEnd { get; set; } = int.MaxValue;

    /// <summary>The field that it was read from, on a path that had lost track of what that held.</summary>
    public ISymbol? ReadFrom { get; set; }

    /// <summary>The collection that it was taken out of.</summary>
    public AbstractObject? TakenFrom { get; set; }

    /// <summary>The expressions that hand it over, each with the result of the call on which that depends, if any.</summary>
    public HashSet<(SyntaxNode Syntax, bool? When)> HandOvers { get; } = [];

    /// <summary>The arguments that lend it only because an unmarked signature says so.</summary>
    public HashSet<SyntaxNode> AssumedLent { get; } = [];

    public bool Has(Events events) => (Events & events) != 0;
}
