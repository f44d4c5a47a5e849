using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Adapts the places where a variable's value is handed over to a <see langword="using"/> that will end the variable.</summary>
internal static class HandOvers
{
    /// <summary>The mentions of the variable that are hand-overs, or null if one of the hand-overs cannot take <c>Move()</c>.</summary>
    public static List<IdentifierNameSyntax>? MentionsToMove(
        this FixContext context, FixHints hints, ISymbol variable, SyntaxNode declaration)
    {
        // What is moved and then refused has no owner.
        if (!hints.TakenIfTrue.IsEmpty || !hints.TakenIfFalse.IsEmpty) return null;

        List<IdentifierNameSyntax> mentions = context.Mentions(variable);
        var moved = new List<IdentifierNameSyntax>();
        foreach (TextSpan handOver in hints.HandOvers)
        {
            List<IdentifierNameSyntax> inside = mentions.FindAll(mention => handOver.Contains(mention.Span));
            List<IdentifierNameSyntax> whole = inside.FindAll(IsWholeValue);
            bool isMovedAlready = inside.Exists(mention =>
                mention.Parent is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Move" });
            if (whole.Count == 0 ? !isMovedAlready : !whole.TrueForAll(context.IsReference)) return null;
            moved.AddRange(whole.Except(moved));
        }

        // After 'list.Add(x); x.Dispose();' the list holds nothing. With Move() it would hold a reference that nobody ends.
        bool isEndedLater = mentions.Exists(ending => context.Model.EndingCall(ending) is not null
            && moved.Exists(mention => context.Model.MayRunAfter(ending, mention, declaration)));
        return isEndedLater ? null : moved;
    }

    /// <summary>The ways to hand the values over by <c>Move()</c>.</summary>
    public static IEnumerable<List<TextChange>> Moves(this FixContext context, List<IdentifierNameSyntax> handedOver)
    {
        List<TextChange> moves = handedOver.ConvertAll(name => context.AppendCall(ValueOf(name), "Move"));

        // WriteAsync drops what the channel refuses, where SendAsync releases it.
        List<TextChange> sends =
        [
            .. from call in handedOver.Select(name => ValueOf(name).Parent?.Parent?.Parent).OfType<InvocationExpressionSyntax>()
               where context.Model.SymbolOf(call) is { Name: "WriteAsync", ContainingType: var type }
                   && context.Types.CategoryOf(type) == TypeCategory.Channel
               select new TextChange(call.Expression.GetLastToken().Span, "SendAsync"),
        ];
        if (sends.Count > 0) yield return [.. moves, .. sends];
        yield return moves;
    }

    private static ExpressionSyntax ValueOf(IdentifierNameSyntax name) =>
        name.Parent is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Value" } value ? value : name;

    private static bool IsWholeValue(IdentifierNameSyntax name) => ValueOf(name).Wrapped().Parent
        is not (MemberAccessExpressionSyntax or ConditionalAccessExpressionSyntax or IsPatternExpressionSyntax);
}
