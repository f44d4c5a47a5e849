namespace AllocGen.Analyzers.Values;

/// <summary>A place in the source where something happens to a value.</summary>
internal sealed class ProgramPoint(int number, SyntaxNode syntax, SyntaxNode subject)
{
    /// <summary>Unique in the function, and higher for what is evaluated later.</summary>
    public int Number => number;

    public SyntaxNode Syntax => syntax;

    /// <summary>The expression that names the value there.</summary>
    public SyntaxNode Subject => subject;

    /// <summary>Whether this is in a finally block, written or made by <see langword="using"/>.</summary>
    public bool IsCleanup { get; init; }

    /// <summary>Whether it is a callee that acts on the value, as its summary shows.</summary>
    public bool IsInCallee { get; init; }

    /// <summary>Whether the value is reached there through a field or an element, and not through a variable.</summary>
    public bool IsInStorage { get; init; }

    /// <summary>Whether the expression is a span, memory, sequence or handle, and not some object that holds one.</summary>
    public bool IsPlainView { get; init; }
}

/// <summary>The last thing that a path ran, from which the place where it leaves is worked out.</summary>
/// <param name="Syntax">A statement, a condition or a call that threw.</param>
/// <param name="Outcome">For a condition, its value.</param>
/// <param name="Threw">Whether it was a call that threw.</param>
internal readonly record struct Trail(SyntaxNode? Syntax, bool? Outcome = null, bool Threw = false);
