using System.Collections.Immutable;
using AllocGen.Analyzers;
using AllocGen.CodeFixes.Editing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Opens the outer map for both reading and writing, which admits every access inside it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class WidenMapCodeFix : OwnershipCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.MapConflict.Id);

    private protected override IEnumerable<Proposal> Propose(Scene scene)
    {
        if (scene.Cause?.FirstAncestorOrSelf<InvocationExpressionSyntax>() is not { } call) yield break;
        var method = call.Expression.GetLastToken();
        List<TextChange> changes = [new(method.Span, method.ValueText.StartsWith("Try", StringComparison.Ordinal) ? "TryMapReadWrite" : "MapReadWrite")];
        var declared = (scene.Cause as DeclarationExpressionSyntax)?.Type ?? (call.Parent?.Parent?.Parent as VariableDeclarationSyntax)?.Type;
        if (declared?.GetLastToken() is { ValueText: "ReadMap" } type) changes.Add(new(type.Span, "WriteMap"));
        yield return new("Open the outer map with MapReadWrite()", changes);
    }
}
