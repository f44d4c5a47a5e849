using System.Collections.Immutable;
using AllocGen.Analyzers;
using AllocGen.Analyzers.Apis;
using AllocGen.Analyzers.Reporting;
using AllocGen.CodeFixes.Editing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Releases a reference where it is lost, for the leaks that <see langword="using"/> cannot mend.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class ReleaseCodeFix : OwnershipCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.Leak.Id);

    private protected override IEnumerable<Proposal> Propose(Scene scene)
    {
        if (scene.Node is InvocationExpressionSyntax { Parent: ExpressionStatementSyntax } discarded) return [new("Release the result", [scene.Call(discarded, "Release")])];
        if (Names.Receiver(scene.Node) is not { } declaration) return [];
        if ((scene.Model.GetDeclaredSymbol(declaration) ?? scene.Model.GetSymbolInfo(declaration).Symbol) is not { } variable) return [];
        var mentions = scene.Mentions(Scene.MemberAround(declaration), variable).ToList();
        return mentions.SelectMany(name => IfRefused(scene, name)).Concat(mentions.SelectMany(name => BeforeOverwriting(scene, name)));
    }

    private static IEnumerable<Proposal> IfRefused(Scene scene, IdentifierNameSyntax name)
    {
        if (name.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax { Parent: ExpressionStatementSyntax statement } call } argument
            && scene.Model.GetOperation(argument) is IArgumentOperation { Parameter: { } parameter } && Transfer.Of(parameter).When is { } taken
            && statement.Parent is not IfStatementSyntax { Else: not null })
        {
            yield return new("Release it if it is refused", [Edits.Insert(call.SpanStart, taken ? "if (!" : "if ("), Edits.Insert(call.Span.End, $") {name}.Release()")]);
        }
    }

    // Dispose, since the variable may still be empty on a loop's first turn.
    private static IEnumerable<Proposal> BeforeOverwriting(Scene scene, IdentifierNameSyntax name)
    {
        if (name.Parent is AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax statement } assignment && assignment.Left == name)
        {
            yield return new("Release it before it is overwritten", scene.Text.InsertBefore(statement, $"{name}{scene.Call(name, "Dispose").NewText};"));
        }
    }
}
