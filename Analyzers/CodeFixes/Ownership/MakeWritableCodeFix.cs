using System.Collections.Immutable;
using AllocGen.Analyzers;
using AllocGen.Analyzers.Apis;
using AllocGen.CodeFixes.Editing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Makes a reference writable before it is written, and keeps the result.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class MakeWritableCodeFix : OwnershipCodeFix
{
    private const string Title = "Write to the result of MakeWritable()";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        ImmutableArray.Create(OwnershipRules.SharedWrite.Id, OwnershipRules.DiscardedWritable.Id, OwnershipRules.UncheckedWrite.Id);

    private protected override IEnumerable<Proposal> Propose(Scene scene)
    {
        var member = (scene.Node is InvocationExpressionSyntax call ? call.Expression : scene.Node) as MemberAccessExpressionSyntax;
        var reference = scene.Model.GetTypeInfo(scene.Node).Type.IsReference() && scene.Node is not InvocationExpressionSyntax ? scene.Node as ExpressionSyntax : member?.Expression;
        if (reference is null || !scene.Model.GetTypeInfo(reference).Type.IsReference() || reference.DescendantNodesAndSelf().Any(node => node is InvocationExpressionSyntax)) return [];
        if (member?.Name.Identifier.ValueText == "MakeWritable") return KeepResult(scene, reference);
        var marks = scene.Cause is ParameterSyntax parameter ? scene.Mark(parameter, "Writable") : [];
        var calls = CallFirst(scene, reference);

        // A borrowed parameter fails the first, since MakeWritable would end it.
        return calls.Concat(marks);
    }

    // Right before the write if that works, or else before the loop or branch around it.
    private static IEnumerable<Proposal> CallFirst(Scene scene, ExpressionSyntax reference) =>
        from statement in reference.Ancestors().TakeWhile(node => node is not (AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax)).OfType<StatementSyntax>()
        where statement is not BlockSyntax
        from target in Targets(scene, reference, [statement, .. statement.Following()])
        select new Proposal(Title, scene.Text.InsertBefore(statement, $"{target.Key} = {reference}.MakeWritable();").Concat(target.Value));

    private static IEnumerable<Proposal> KeepResult(Scene scene, ExpressionSyntax reference)
    {
        var whole = scene.Node.Parent is AssignmentExpressionSyntax discard ? discard : scene.Node;
        return
            from target in Targets(scene, reference, (whole.Parent as StatementSyntax)?.Following() ?? [])
            select new Proposal(Title, target.Value.Append(new(TextSpan.FromBounds(whole.SpanStart, scene.Node.SpanStart), $"{target.Key} = ")));
    }

    // What can receive the result, and the changes that this needs in the statements that follow.
    private static IEnumerable<KeyValuePair<string, List<TextChange>>> Targets(Scene scene, ExpressionSyntax reference, List<StatementSyntax> rest)
    {
        yield return new(reference.ToString(), []);
        if (scene.Model.GetSymbolInfo(reference).Symbol is not ({ Kind: SymbolKind.Local or SymbolKind.Parameter } variable)) yield break;
        var stem = $"writable{char.ToUpperInvariant(variable.Name[0])}{variable.Name.Substring(1)}";
        var taken = new HashSet<string>((reference.FirstAncestorOrSelf<BaseMethodDeclarationSyntax>() ?? reference.SyntaxTree.GetRoot()).DescendantTokens().Select(token => token.ValueText));
        var name = Enumerable.Range(1, taken.Count + 1).Select(number => number == 1 ? stem : stem + number).First(free => !taken.Contains(free));
        var mentions = rest.SelectMany(statement => scene.Mentions(statement, variable)).ToList();
        foreach (var moves in scene.Adaptations(mentions, reference))
        {
            yield return new($"using var {name}", [.. mentions.Select(mention => new TextChange(mention.Span, name)), .. moves]);
        }
    }
}
