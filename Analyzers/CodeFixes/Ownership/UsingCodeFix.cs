using System.Collections.Immutable;
using AllocGen.Analyzers;
using AllocGen.Analyzers.Apis;
using AllocGen.Analyzers.Reporting;
using AllocGen.CodeFixes.Editing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Puts a reference, map or scope that may leak under <see langword="using"/>.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class UsingCodeFix : OwnershipCodeFix
{
    private const string Title = "Guard with 'using'";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        ImmutableArray.Create(OwnershipRules.Leak.Id, OwnershipRules.LeakIfThrown.Id, OwnershipRules.LeftOpen.Id);

    private protected override IEnumerable<Proposal> Propose(Scene scene)
    {
        if (Names.Receiver(scene.Node) is not { } declaration || scene.Model.GetDeclaredSymbol(declaration) is not { } variable) return [];

        // One 'using' covers every variable of its declaration.
        var variables = declaration.Parent is VariableDeclarationSyntax list ? list.Variables.Select(other => scene.Model.GetDeclaredSymbol(other)).OfType<ISymbol>() : [variable];
        var mentions = variables.SelectMany(each => scene.Mentions(Scene.MemberAround(declaration), each)).ToList();
        return
            from guard in Guards(scene, declaration, variable, mentions)
            from moves in scene.Adaptations(mentions, declaration)
            select new Proposal(Title, guard.Concat(moves));
    }

    private static IEnumerable<IEnumerable<TextChange>> Guards(Scene scene, SyntaxNode declaration, ISymbol variable, List<IdentifierNameSyntax> mentions)
    {
        var statement = declaration.FirstAncestorOrSelf<StatementSyntax>();
        if (declaration is VariableDeclaratorSyntax)
        {
            return statement is LocalDeclarationStatementSyntax local && variable is ILocalSymbol { Type: var type }
                ? Declarations(scene, local, mentions, canEndEarly: type.FamilyOf() != Family.Scope)
                : [];
        }

        // A loop variable, an out variable or a parameter cannot be declared with using, so the code that follows it is enclosed.
        var heading = $"using ({(declaration is ParameterSyntax or ForEachStatementSyntax ? scene.Text.ToString(Names.Locate(declaration).SourceSpan) : declaration.ToString())})";
        if (declaration is ParameterSyntax { Parent.Parent: MethodDeclarationSyntax { ExpressionBody: { } arrow } method } && variable.ContainingSymbol is IMethodSymbol signature)
        {
            var hasResult = !signature.ReturnsVoid && !(signature.IsAsync && signature.ReturnType is INamedTypeSymbol { Arity: 0 });
            return [[new(arrow.ArrowToken.Span, $"{{ {heading}{(hasResult ? " return" : "")}"), Edits.Insert(method.Span.End, " }")]];
        }

        var body = declaration is ParameterSyntax ? declaration.Parent?.Parent?.ChildNodes().OfType<BlockSyntax>().FirstOrDefault() : statement switch
        {
            ForEachStatementSyntax loop => loop.Statement,
            WhileStatementSyntax loop => loop.Statement,
            IfStatementSyntax choice => choice.Statement,
            _ => null,
        };
        var guards = new List<IEnumerable<TextChange>>();
        if (body is BlockSyntax block) Enclose([.. block.Statements]);
        else if (body is not null) guards.Add([Edits.Insert(body.SpanStart, heading + " ")]);
        if (declaration is SingleVariableDesignationSyntax && statement is not null) Enclose(statement.Following());
        return guards;

        void Enclose(List<StatementSyntax> statements)
        {
            if (statements.Count > 0) guards.Add(scene.Text.Enclose(statements[0], statements[statements.Count - 1], heading));
        }
    }

    private static IEnumerable<IEnumerable<TextChange>> Declarations(Scene scene, LocalDeclarationStatementSyntax local, List<IdentifierNameSyntax> mentions, bool canEndEarly)
    {
        var keyword = Edits.Insert(local.SpanStart, "using ");
        var following = local.Following();
        if (following.LastOrDefault() is ExpressionStatementSyntax { Expression: InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax ending } } last
            && ending.Name.Identifier.ValueText is "Release" or "Dispose" or "Unmap" && mentions.Contains(ending.Expression))
        {
            yield return [keyword, scene.Text.Remove(last)];
        }

        yield return [keyword];

        // A map has to close before its reference ends, and a switch section takes no using declaration.
        if (canEndEarly && following.FindLast(statement => mentions.Exists(statement.Contains)) is { } lastUse)
        {
            yield return [Edits.Insert(local.SpanStart, "using ("), new(local.SemicolonToken.Span, ")"), .. scene.Text.Enclose(following[0], lastUse, null)];
        }
    }
}
