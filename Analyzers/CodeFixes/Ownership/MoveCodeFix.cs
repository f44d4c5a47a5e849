using System.Collections.Immutable;
using AllocGen.Analyzers;
using AllocGen.CodeFixes.Editing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Moves a reference out from under the <see langword="using"/> or <see langword="finally"/> that would end it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class MoveCodeFix : OwnershipCodeFix
{
    private const string Title = "Hand over the result of Move()";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.HandOverUnderCleanup.Id);

    private protected override IEnumerable<Proposal> Propose(Scene scene)
    {
        var names = scene.Choices(scene.Node).ToList();
        foreach (var moves in names.Select(name => new List<IdentifierNameSyntax> { name }).Append(names).SelectMany(scene.Moves))
        {
            yield return new(Title, moves);

            // After a move, a finally block must end the reference in the way that allows for that.
            if (scene.Cause is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name: { Identifier.ValueText: "Release" } release } })
            {
                yield return new(Title, [.. moves, new(release.Span, "Dispose")]);
            }
        }

        // The code goes on using the reference, so the receiver needs another.
        if (names.Count == 1 && !scene.Node.Ancestors().Any(node => node is ReturnStatementSyntax))
        {
            yield return new("Hand over the result of AddRef()", [scene.Call(names[0], "AddRef")]);
        }
    }
}
