using Microsoft.CodeAnalysis.FindSymbols;

namespace AllocGen.CodeFixes.Safety;

/// <summary>Looks through the solution for the code that relies on a method or field.</summary>
internal static class Callers
{
    /// <summary>The documents that declare or mention the symbol, or one that it overrides, implements or is implemented by.</summary>
    public static async Task<List<Document>> DocumentsUsingAsync(ISymbol symbol, Solution solution, CancellationToken cancellationToken)
    {
        IEnumerable<ReferencedSymbol> found =
            await SymbolFinder.FindReferencesAsync(symbol, solution, cancellationToken).ConfigureAwait(false);
        IEnumerable<Document?> declaring = found
            .SelectMany(reference => reference.Definition.Locations)
            .Select(location => solution.GetDocument(location.SourceTree));
        IEnumerable<Document?> mentioning = found.SelectMany(reference => reference.Locations).Select(location => location.Document);
        return [.. declaring.Concat(mentioning).OfType<Document>().Distinct()];
    }

    /// <summary>
    /// Whether every caller ends the argument itself, and the result too if that is a reference.
    /// A caller that does not may rely on what the method does now, whatever its signature says.
    /// </summary>
    public static async Task<bool> AllKeepOwnershipAsync(
        IParameterSymbol parameter, Solution solution, CancellationToken cancellationToken)
    {
        IEnumerable<ReferencedSymbol> found =
            await SymbolFinder.FindReferencesAsync(parameter.ContainingSymbol, solution, cancellationToken).ConfigureAwait(false);
        foreach (ReferenceLocation reference in found.SelectMany(symbol => symbol.Locations))
        {
            SemanticModel? model = await reference.Document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false);
            if (model is not { Language: LanguageNames.CSharp }) return false;

            SyntaxNode root = await model.SyntaxTree.GetRootAsync(cancellationToken).ConfigureAwait(false);
            SyntaxNode name = root.FindNode(reference.Location.SourceSpan, findInsideTrivia: true, getInnermostNodeForTie: true);
            if (!name.IsPartOfStructuredTrivia() && !KeepsOwnership(model, name, parameter.Ordinal)) return false;
        }

        return true;
    }

    private static bool KeepsOwnership(SemanticModel model, SyntaxNode name, int ordinal)
    {
        // A method that is made a delegate has callers that cannot be found.
        InvocationExpressionSyntax? call = name.FirstAncestorOrSelf<InvocationExpressionSyntax>();
        if (call?.Expression.Contains(name) != true || model.GetOperation(call) is not IInvocationOperation invocation) return false;

        bool returnsReference = KnownTypes.For(model.Compilation).IsReference(invocation.Type);
        if (returnsReference && !(call.Parent?.Parent is VariableDeclaratorSyntax result && IsUnderUsing(result))) return false;

        IArgumentOperation? argument = invocation.Arguments.FirstOrDefault(each => each.Parameter?.Ordinal == ordinal);
        if ((argument?.Value.Syntax as ExpressionSyntax)?.Unwrapped() is not IdentifierNameSyntax mention) return false;

        return model.SymbolOf(mention) is ILocalSymbol local
            && (IsUnderUsing(local.Declaration()!) || model.IsEndedAfter(call, local, handOvers: []));
    }

    private static bool IsUnderUsing(SyntaxNode declarator) =>
        declarator.Parent?.Parent is UsingStatementSyntax or LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 };
}
