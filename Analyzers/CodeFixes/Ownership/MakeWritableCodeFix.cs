using AllocGen.CodeFixes.Attributes;
using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Makes a reference writable before it is written, and keeps the result.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class MakeWritableCodeFix : SpeculativeCodeFix
{
    private const string Title = "Write to the result of MakeWritable()";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        ImmutableArray.Create(OwnershipRules.SharedWrite.Id, OwnershipRules.DiscardedWritable.Id, OwnershipRules.UncheckedWrite.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (context.Node is not ExpressionSyntax node) return [];

        var member = (node is InvocationExpressionSyntax call ? call.Expression : node) as MemberAccessExpressionSyntax;
        ExpressionSyntax? reference = node is not InvocationExpressionSyntax && context.IsReference(node) ? node : member?.Expression;
        if (reference is null
            || !context.IsReference(reference)
            || reference.DescendantNodesAndSelf().Any(part => part is InvocationExpressionSyntax))
        {
            return [];
        }

        if (member?.Name.Identifier.ValueText == "MakeWritable") return KeepResult(context, reference);

        // For a borrowed parameter the call fails its check, since MakeWritable would end it.
        IEnumerable<CandidateEdit> marks = context.Cause is ParameterSyntax parameter ? context.MarkParameter(parameter, "Writable") : [];
        return IsHeldOnlyHere(context, reference) ? CallFirst(context, reference).Concat(marks) : marks;
    }

    // MakeWritable ends the reference even where it copies nothing, so any other copy of the struct goes stale.
    private static bool IsHeldOnlyHere(FixContext context, ExpressionSyntax reference)
    {
        FixHints hints = context.Hints;
        SyntaxNode declaration = context.Model.SymbolOf(reference) is ILocalSymbol local
            ? local.Declaration()!
            : context.Member;
        return !hints.IsTrackLost
            && !hints.IsAssumedOwned
            && !hints.HandOvers.Any(handOver => context.Model.MayRunAfter(reference, context.NodeAt(handOver), declaration));
    }

    // Right before the write if that works, or else before the loop or branch around it.
    private static IEnumerable<CandidateEdit> CallFirst(FixContext context, ExpressionSyntax reference) =>
        from statement in reference.AncestorsInFunction().OfType<StatementSyntax>()
        where statement is not BlockSyntax
        from target in Targets(context, reference, [statement, .. statement.Following()])
        let call = context.Text.InsertBefore(statement, $"{target.Text} = {reference}.MakeWritable();")
        select new CandidateEdit(Title, call.Concat(target.Changes)) { Affects = MethodOf(context, reference) };

    private static IEnumerable<CandidateEdit> KeepResult(FixContext context, ExpressionSyntax reference)
    {
        SyntaxNode whole = context.Node.Parent is AssignmentExpressionSyntax discard ? discard : context.Node;
        var prefix = TextSpan.FromBounds(whole.SpanStart, context.Node.SpanStart);
        return
            from target in Targets(context, reference, (whole.Parent as StatementSyntax)?.Following() ?? [])
            let assignment = new TextChange(prefix, $"{target.Text} = ")
            select new CandidateEdit(Title, [assignment, .. target.Changes]) { Affects = MethodOf(context, reference) };
    }

    private static ISymbol? MethodOf(FixContext context, ExpressionSyntax reference) =>
        (context.Model.SymbolOf(reference) as IParameterSymbol)?.ContainingSymbol;

    /// <summary>What can receive the result, and the changes that this needs in the statements that follow.</summary>
    private static IEnumerable<(string Text, List<TextChange> Changes)> Targets(
        FixContext context, ExpressionSyntax reference, List<StatementSyntax> rest)
    {
        yield return (reference.ToString(), []);

        if (context.Model.SymbolOf(reference) is not ({ Kind: SymbolKind.Local or SymbolKind.Parameter } variable)) yield break;

        List<IdentifierNameSyntax> mentions = [.. rest.SelectMany(statement => context.Model.Mentions(statement, variable))];
        if (context.Hints.IsTrackLost
            || mentions.Exists(mention => mention.IsCapturedFrom(reference))
            || context.MentionsToMove(context.Hints, variable, reference) is not { } moved)
        {
            yield break;
        }

        string name = UnusedName(context.Member, $"writable{char.ToUpperInvariant(variable.Name[0])}{variable.Name.Substring(1)}");
        foreach (List<TextChange> moves in context.Moves(moved.FindAll(mentions.Contains)))
        {
            yield return ($"using var {name}", [.. mentions.Select(mention => new TextChange(mention.Span, name)), .. moves]);
        }
    }

    private static string UnusedName(SyntaxNode member, string stem)
    {
        var taken = new HashSet<string>(member.DescendantTokens().Select(token => token.ValueText));
        return Enumerable.Range(1, taken.Count + 1)
            .Select(number => number == 1 ? stem : stem + number)
            .First(name => !taken.Contains(name));
    }
}
