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
            bool canRelease = context.IsReference(discarded)
                && context.CanEnd(context.Diagnostic, variable: null)
                && !MayKeepViewAlive(context, discarded);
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

    // A dropped 'x.AddRef()' keeps the buffer of x for good, and a Memory of x may count on that.
    private static bool MayKeepViewAlive(FixContext context, InvocationExpressionSyntax call) =>
        call.Expression is MemberAccessExpressionSyntax access
        && context.IsReference(access.Expression)
        && context.Model.SymbolOf(access.Expression) is { } source
        && context.Model.CarriersOf(context.Member, source).Any(carrier => carrier.Parent is IArgumentOperation
            || context.Types.CategoryOf(carrier.Type) is TypeCategory.View or TypeCategory.Array or TypeCategory.Map);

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

    // Each value that can reach the assignment must be this method's own, and must not have been handed over on the way.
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

        // Of several values that one assignment drops, only one is reported.
        bool isOnlyRead = context.Mentions(variable).Where(Reaches).All(mention => mention.IsWritten() || IsReadInPlace(context, mention));
        foreach (ExpressionSyntax? value in values)
        {
            if (value is null) return false;
            if (isOnlyRead && IsAcquisition(context, value)) continue;
            if (context.LeaksOf(value, variable) is not { } found) return false;
            leaks.AddRange(found);
        }

        return !leaks.Select(FixHints.Of)
            .SelectMany(hints => hints.HandOvers.Concat(hints.TakenIfTrue).Concat(hints.TakenIfFalse))
            .Any(handOver => Reaches(context.NodeAt(handOver)));
    }

    private static bool IsReadInPlace(FixContext context, IdentifierNameSyntax mention) =>
        mention.Parent is MemberAccessExpressionSyntax access
        && context.Model.GetTypeInfo(access).Type is { IsRefLikeType: true } or { SpecialType: SpecialType.System_Int32 };

    // A call of a pool or manager, directly or through a local that is used for nothing else.
    private static bool IsAcquisition(FixContext context, ExpressionSyntax value)
    {
        ISymbol? symbol = context.Model.SymbolOf(value.Unwrapped());
        if (context.Model.OnlyValueOf(symbol) is InvocationExpressionSyntax call && context.Mentions(symbol!).Count == 1)
        {
            symbol = context.Model.SymbolOf(call);
        }

        return symbol is IMethodSymbol { Name: "Acquire" } && context.Types.CategoryOf(symbol.ContainingType) == TypeCategory.Source;
    }
}
