using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Safety;

/// <summary>Decides which of two endings of one value can go. The diagnostic stands at the second, and its cause is the first.</summary>
internal static class SecondEnding
{
    /// <summary>The statement that is the first ending, with its null test if it has one.</summary>
    public static StatementSyntax? FirstEnding(this FixContext context)
    {
        SyntaxNode? call = context.Cause is InvocationExpressionSyntax or null ? context.Cause : context.Cause.CallAround();
        return call?.AsStatement()?.WithNullGuard();
    }

    /// <summary>Whether every path to the second ending has run the first, so that no path needs the second.</summary>
    public static bool IsAlwaysEndedBefore(this FixContext context, StatementSyntax second) =>
        context.FirstEnding() is { } first && first.Dominates(second) && HoldsSameValue(context, first, second);

    /// <summary>Whether every path from the first ending runs the second, so that no path needs the first.</summary>
    public static bool IsAlwaysEndedAfter(this FixContext context, StatementSyntax first, StatementSyntax second) =>
        context.Model.PostDominates(second, first) && HoldsSameValue(context, first, second);

    // Both must name one variable, which nothing assigns between them, or else two that are always equal.
    private static bool HoldsSameValue(FixContext context, StatementSyntax first, StatementSyntax second)
    {
        IdentifierNameSyntax? ended = second.DescendantNodes().OfType<IdentifierNameSyntax>()
            .FirstOrDefault(name => context.Model.EndingCall(name) == context.Node && context.Model.SymbolOf(name) is not IMethodSymbol);
        if (ended is null || context.Model.SymbolOf(ended) is not { } variable) return false;

        if (OriginalOf(context.Model, variable) is { } original)
        {
            return first.DescendantNodes().OfType<IdentifierNameSyntax>()
                .Any(name => original.Equals(OriginalOf(context.Model, context.Model.SymbolOf(name)), SymbolEqualityComparer.Default));
        }

        List<IdentifierNameSyntax> mentions = context.Mentions(variable);
        SyntaxNode declaration = variable is ILocalSymbol ? variable.Declaration()! : context.Member;
        return mentions.Exists(first.Contains) && !mentions.Exists(mention => mention.Qualified().IsWritten()
            && (mention.IsCapturedFrom(first) || IsBetween(context, first, mention, second, declaration)));
    }

    /// <summary>The local that this one is a copy of, or else itself. It is null unless the local never changes.</summary>
    private static ISymbol? OriginalOf(SemanticModel model, ISymbol? variable) => model.OnlyValueOf(variable) switch
    {
        null => null,
        IdentifierNameSyntax name when model.SymbolOf(name) is { } other && other.Declaration()?.Span.End <= name.SpanStart =>
            OriginalOf(model, other) ?? variable,
        _ => variable,
    };

    private static bool IsBetween(FixContext context, SyntaxNode first, SyntaxNode code, SyntaxNode second, SyntaxNode declaration) =>
        context.Model.MayRunAfter(code, first, declaration) && context.Model.MayRunAfter(second, code, declaration);
}
