using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Opens the outer map for both reading and writing, which admits every access inside it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class WidenMapCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.MapConflict.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (context.Cause?.FirstAncestorOrSelf<InvocationExpressionSyntax>() is not { } call || !CanWrite(context, call)) yield break;

        SyntaxToken method = call.Expression.GetLastToken();
        string widened = method.ValueText.StartsWith("Try", StringComparison.Ordinal) ? "TryMapReadWrite" : "MapReadWrite";
        List<TextChange> changes = [new(method.Span, widened)];
        TypeSyntax? declared = (context.Cause as DeclarationExpressionSyntax)?.Type
            ?? (call.Parent?.Parent?.Parent as VariableDeclarationSyntax)?.Type;
        if (declared?.GetLastToken() is { ValueText: "ReadMap" } type) changes.Add(new(type.Span, "WriteMap"));
        yield return new("Open the outer map with MapReadWrite()", changes);
    }

    // A shared buffer refuses the wider map, also on a run that would never have come to the conflict.
    private static bool CanWrite(FixContext context, InvocationExpressionSyntax map)
    {
        if (map.MethodName() is "MapWrite" or "TryMapWrite") return true;

        // The speculative check knows whether a parameter, or a reference that is acquired here, is shared.
        ISymbol? reference = map.Expression is MemberAccessExpressionSyntax access ? context.Model.SymbolOf(access.Expression) : null;
        bool isAcquiredHere = reference is ILocalSymbol local
            && local.Declaration() is VariableDeclaratorSyntax { Initializer.Value: InvocationExpressionSyntax origin }
            && origin.MethodName() is "Acquire" or "Allocate" or "Copy" or "MakeWritable";
        if (reference is IParameterSymbol || isAcquiredHere) return true;

        return context.Node.FirstAncestorOrSelf<StatementSyntax>() is { } conflict && context.Model.PostDominates(conflict, map);
    }
}
