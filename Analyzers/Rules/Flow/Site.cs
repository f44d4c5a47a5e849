namespace AllocGen.Analyzers.Flow;

/// <summary>A place in the source where something happens to a value.</summary>
internal sealed class Site(int number, SyntaxNode syntax, SyntaxNode subject)
{
    /// <summary>Unique in the function, and above zero.</summary>
    public int Number => number;

    public SyntaxNode Syntax => syntax;

    /// <summary>The expression that names the value there.</summary>
    public SyntaxNode Subject => subject;

    /// <summary>Whether this is in a finally block, written or made by <see langword="using"/>.</summary>
    public bool IsCleanup { get; init; }

    /// <summary>The collection or field that the value goes into there.</summary>
    public ISymbol? Container { get; init; }
}

/// <summary>The last thing that a path ran, from which the place where it leaves is worked out.</summary>
/// <param name="Syntax">A statement, a condition or a call that threw.</param>
/// <param name="Outcome">For a condition, its value.</param>
/// <param name="Threw">Whether it was a call that threw.</param>
internal readonly record struct Trail(SyntaxNode? Syntax, bool? Outcome = null, bool Threw = false);
