using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.FindSymbols;

namespace AllocGen.CodeFixes.Attributes;

/// <summary>
/// Mends a leak that rests on a callee's signature alone, by saying there that it keeps its argument or only lends its result.
/// The attribute goes on every implementation too, and each must live up to it.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class CalleeAttributeCodeFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.Leak.Id);

    /// <summary>There is no Fix All: only the user knows whether the attribute is true, and a false one hides a real leak.</summary>
    public override FixAllProvider GetFixAllProvider() => new NoFixAllProvider();

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        CancellationToken cancellationToken = context.CancellationToken;
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (await FixContext.CreateAsync(context, diagnostic).ConfigureAwait(false) is not { } fix) continue;

            foreach (Mark mark in Propose(fix).Distinct())
            {
                if (await TryApplyAsync(fix, mark, cancellationToken).ConfigureAwait(false) is not { } solution) continue;

                context.RegisterCodeFix(CodeAction.Create(mark.Title, _ => Task.FromResult(solution), mark.Title), diagnostic);
            }
        }
    }

    private static IEnumerable<Mark> Propose(FixContext context)
    {
        foreach (TextSpan span in context.Hints.AssumedLent)
        {
            if (ParameterOf(context, context.NodeAt(span)) is not { ContainingSymbol: IMethodSymbol method } parameter) continue;

            yield return new(method, parameter.Ordinal, "Consumes");
            yield return new(method, parameter.Ordinal, "ConsumesWhen(true)");
        }

        if (!context.Hints.IsAssumedOwned) yield break;

        ExpressionSyntax? origin = context.Node is ForEachStatementSyntax loop ? loop.Expression : context.Node as ExpressionSyntax;
        if (origin is AwaitExpressionSyntax awaited) origin = awaited.Expression;
        if (origin is InvocationExpressionSyntax && context.Model.SymbolOf(origin) is IMethodSymbol source)
        {
            yield return new((source.ReducedFrom ?? source).OriginalDefinition, Ordinal: null, "Borrowed");
        }
        else if (ParameterOf(context, context.Node) is { RefKind: RefKind.Out, ContainingSymbol: IMethodSymbol method } output)
        {
            yield return new(method, output.Ordinal, "Borrowed");
        }
    }

    private static IParameterSymbol? ParameterOf(FixContext context, SyntaxNode value) =>
        value.FirstAncestorOrSelf<ArgumentSyntax>() is { } argument
            ? (context.Model.GetOperation(argument) as IArgumentOperation)?.Parameter?.OriginalDefinition
            : null;

    /// <summary>The marked solution, or null if the leak stays or anything new is reported.</summary>
    private static async Task<Solution?> TryApplyAsync(FixContext context, Mark mark, CancellationToken cancellationToken)
    {
        Solution solution = context.Document.Project.Solution;
        IEnumerable<ReferencedSymbol> family =
            await SymbolFinder.FindReferencesAsync(mark.Method, solution, cancellationToken).ConfigureAwait(false);
        List<IMethodSymbol> methods = [.. family.Select(found => found.Definition).OfType<IMethodSymbol>()];
        if (methods.Exists(method => method.DeclaringSyntaxReferences.IsEmpty)) return null;

        Solution marked = solution;
        foreach (IGrouping<SyntaxTree, SyntaxNode> declarations in methods
            .Select(method => (mark.Ordinal is { } ordinal ? method.Parameters[ordinal] : (ISymbol)method).DeclaringSyntaxReferences[0])
            .Select(reference => reference.GetSyntax(cancellationToken))
            .Distinct()
            .GroupBy(declaration => declaration.SyntaxTree))
        {
            if (solution.GetDocument(declarations.Key) is not { Project.Language: LanguageNames.CSharp } document) return null;
            if (document is SourceGeneratedDocument) return null;

            SemanticModel model = (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false))!;
            SourceText text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
            IEnumerable<TextChange> changes =
                declarations.Select(declaration => OwnershipAttributes.Add(model, declaration, mark.Attribute));
            marked = marked.WithDocumentText(document.Id, text.WithChanges(changes.OrderBy(change => change.Span.Start)));
        }

        bool isCured = false;
        foreach (Document user in await Callers.DocumentsUsingAsync(mark.Method, solution, cancellationToken).ConfigureAwait(false))
        {
            if (marked.GetDocument(user.Id) is not { } changed) continue;

            List<Diagnostic> before = await Reanalysis.DiagnoseAsync(user, null, cancellationToken).ConfigureAwait(false);
            List<Diagnostic> after = await Reanalysis.DiagnoseAsync(changed, null, cancellationToken).ConfigureAwait(false);
            if (Reanalysis.HasNew(before, after)) return null;

            // A leak that went away in a caller must not make up for one that appeared in an implementation.
            List<string> gone = [.. LeakingMembers(before)];
            if (!LeakingMembers(after).All(gone.Remove)) return null;
            isCured |= user.Id == context.Document.Id && gone.Contains(KeyOf(context.Diagnostic));
        }

        return isCured ? marked : null;
    }

    private static IEnumerable<string> LeakingMembers(List<Diagnostic> diagnostics) => diagnostics.Where(Reanalysis.IsLeak).Select(KeyOf);

    // An attribute moves the text after it, but adds no member.
    private static string KeyOf(Diagnostic diagnostic)
    {
        SyntaxNode member = diagnostic.Location.SourceTree!.GetRoot().FindNode(diagnostic.Location.SourceSpan).EnclosingMember();
        return string.Join(".", member.AncestorsAndSelf().Select(node => node.Parent?.ChildNodes().ToList().IndexOf(node)));
    }

    /// <summary>An attribute for one parameter of a method, or with no ordinal for its result.</summary>
    private sealed record Mark(IMethodSymbol Method, int? Ordinal, string Attribute)
    {
        public string Title => Ordinal is { } ordinal
            ? $"Mark '{Method.Parameters[ordinal].Name}' of '{Method.Name}' [{Attribute}]"
            : $"Mark the result of '{Method.Name}' [{Attribute}]";
    }
}
