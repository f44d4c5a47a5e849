using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Releases a reference where it is lost, for the leaks that <see langword="using"/> cannot mend.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class ReleaseCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.Leak.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (context.Node is InvocationExpressionSyntax { Parent: ExpressionStatementSyntax } discarded)
        {
            bool canRelease = context.IsReference(discarded) && context.CanEnd(context.Diagnostic, variable: null);
            return canRelease ? [new("Release the result", [context.AppendCall(discarded, "Release")])] : [];
        }

        if (Names.Receiver(context.Node) is not { } receiver
            || context.Model.SymbolOf(receiver) is not ({ Kind: SymbolKind.Local or SymbolKind.Parameter } variable)
            || !context.CanEnd(context.Diagnostic, variable))
        {
            return [];
        }

        return IfRefused(context, variable).Concat(BeforeOverwriting(context, variable));
    }

    private static IEnumerable<CandidateEdit> IfRefused(FixContext context, ISymbol variable)
    {
        foreach (IdentifierNameSyntax name in context.Mentions(variable).Where(context.IsReference))
        {
            bool isTakenIfTrue = context.Hints.TakenIfTrue.Contains(name.Span);
            if (!isTakenIfTrue && !context.Hints.TakenIfFalse.Contains(name.Span)) continue;

            // An 'else' that follows would pass to the new 'if'.
            if (name.CallAround() is not { Parent: ExpressionStatementSyntax statement } call
                || statement.GetLastToken().GetNextToken().IsKind(SyntaxKind.ElseKeyword))
            {
                continue;
            }

            TextChange test = TextEdits.Insert(call.SpanStart, isTakenIfTrue ? "if (!" : "if (");
            TextChange release = TextEdits.Insert(call.Span.End, $") {name}{context.AppendCall(name, "Release").NewText}");
            ISymbol? method = (variable as IParameterSymbol)?.ContainingSymbol;
            yield return new("Release it if it is refused", [test, release]) { Affects = method };
        }
    }

    // Dispose, since the variable may still be empty on a loop's first turn.
    private static IEnumerable<CandidateEdit> BeforeOverwriting(FixContext context, ISymbol variable) =>
        from name in context.Mentions(variable)
        where name.Parent is AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax } assignment && assignment.Left == name
        let statement = (StatementSyntax)name.Parent!.Parent!
        where OwnsWhatItHoldsAt(context, variable, name)
        let dispose = $"{name}{context.AppendCall(name, "Dispose").NewText};"
        select new CandidateEdit("Release it before it is overwritten", context.Text.InsertBefore(statement, dispose));

    // Each value that can reach the assignment must be a reported leak, and must not have been handed over on the way.
    private static bool OwnsWhatItHoldsAt(FixContext context, ISymbol variable, IdentifierNameSyntax target)
    {
        if (variable.Declaration() is not { } declaration) return false;

        bool Reaches(SyntaxNode earlier) => context.Model.MayRunAfter(target, earlier, declaration);

        List<ExpressionSyntax?> values =
        [
            .. context.Mentions(variable)
                .Where(mention => mention.IsWritten() && Reaches(mention))
                .Select(mention => (mention.Parent as AssignmentExpressionSyntax)?.Right),
        ];
        List<Diagnostic> leaks = [];
        if (declaration is VariableDeclaratorSyntax declarator)
        {
            if (declarator.Initializer is { } initializer) values.Add(initializer.Value);
        }
        else
        {
            if (Names.Receiver(context.Node) != declaration) return false;
            leaks.Add(context.Diagnostic);
        }

        foreach (ExpressionSyntax? value in values)
        {
            if (value is null || context.LeaksOf(value, variable) is not { } found) return false;
            leaks.AddRange(found);
        }

        return !leaks.Select(FixHints.Of)
            .SelectMany(hints => hints.HandOvers.Concat(hints.TakenIfTrue).Concat(hints.TakenIfFalse))
            .Any(handOver => Reaches(context.NodeAt(handOver)));
    }
}
