using System.Collections.Immutable;
using AllocGen.Analyzers;
using AllocGen.CodeFixes.Editing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Removes a release too many, or gets the method a reference that it may end.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class WrongReleaseCodeFix : OwnershipCodeFix
{
    private const string AddRefTitle = "Take a reference of its own with AddRef()";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.WrongRelease.Id);

    private protected override IEnumerable<Proposal> Propose(Scene scene) =>
        scene.Cause is ParameterSyntax parameter ? ForBorrowed(scene, parameter) : ForSecondRelease(scene);

    private static IEnumerable<Proposal> ForBorrowed(Scene scene, ParameterSyntax parameter)
    {
        var consumes = scene.Mark(parameter, "Consumes");
        if (Member(scene.Node) is { } ending)
        {
            Proposal[] addRef = ending.Name.Identifier.ValueText is "Move" ? [new(AddRefTitle, [new(ending.Name.Span, "AddRef")])]
                : ending.Name.Identifier.ValueText is "MakeWritable" ? [new(AddRefTitle, [scene.Call(ending.Expression, "AddRef")])]
                : [];
            return consumes.Concat(Removal(scene)).Concat(addRef);
        }

        var kept = scene.Choices(scene.Node is VariableDeclaratorSyntax { Initializer.Value: var value } ? value : scene.Node)
            .Where(name => scene.Node is IdentifierNameSyntax || scene.Model.GetSymbolInfo(name).Symbol is IParameterSymbol);
        Proposal[] own = [new(AddRefTitle, kept.Select(name => scene.Call(name, "AddRef")))];
        return scene.Node is VariableDeclaratorSyntax || scene.Node.Parent is UsingStatementSyntax ? consumes.Concat(own) : own.Concat(consumes);
    }

    private static IEnumerable<Proposal> ForSecondRelease(Scene scene)
    {
        foreach (var removal in Removal(scene)) yield return removal;

        // Where only some paths have ended it, the release must stay. A consumer may still hold it, so there the consumer gets another.
        if (scene.Cause is IdentifierNameSyntax { Parent: ArgumentSyntax } consumed)
        {
            yield return new(AddRefTitle, [scene.Call(consumed, "AddRef")]);
        }
        else if (Member(scene.Node)?.Name is { Identifier.ValueText: "Release" } name)
        {
            yield return new("Use Dispose(), which allows a reference that has ended", [new(name.Span, "Dispose")]);
        }
    }

    private static IEnumerable<Proposal> Removal(Scene scene)
    {
        var call = scene.Node.Parent is ConditionalAccessExpressionSyntax access ? access : scene.Node;
        if (call.Parent is ExpressionStatementSyntax statement) yield return new("Remove the release", [scene.Text.Remove(statement)]);
    }

    private static MemberAccessExpressionSyntax? Member(SyntaxNode call) => (call as InvocationExpressionSyntax)?.Expression as MemberAccessExpressionSyntax;
}
