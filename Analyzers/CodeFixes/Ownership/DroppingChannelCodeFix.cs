using System.Collections.Immutable;
using AllocGen.Analyzers;
using AllocGen.CodeFixes.Editing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Gives a channel that drops references a callback that releases them.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class DroppingChannelCodeFix : OwnershipCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.DroppedItems.Id);

    private protected override IEnumerable<Proposal> Propose(Scene scene)
    {
        if (scene.Node is not InvocationExpressionSyntax { ArgumentList.Arguments: { Count: > 0 } arguments }) yield break;
        var absent = arguments.FirstOrDefault(argument => argument.Expression is LiteralExpressionSyntax);
        foreach (var access in new[] { ".", "?." })
        {
            var callback = $"static dropped => dropped{access}Release()";
            yield return new("Release dropped items", [absent is null ? Edits.Insert(arguments.Span.End, ", itemDropped: " + callback) : new(absent.Expression.Span, callback)]);
        }
    }
}
