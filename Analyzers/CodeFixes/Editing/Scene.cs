using AllocGen.Analyzers.Apis;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Editing;

/// <summary>The code around a diagnostic.</summary>
/// <param name="Model">The document's semantic model.</param>
/// <param name="Text">The document's text.</param>
/// <param name="Node">Where the diagnostic is.</param>
/// <param name="Cause">The other place that it names.</param>
internal sealed record Scene(SemanticModel Model, SourceText Text, SyntaxNode Node, SyntaxNode? Cause)
{
    /// <summary>The member that holds a piece of code, which for top-level statements is the file.</summary>
    public static SyntaxNode MemberAround(SyntaxNode code) =>
        code.Ancestors().FirstOrDefault(node => node is MemberDeclarationSyntax and not GlobalStatementSyntax) ?? code.SyntaxTree.GetRoot();

    /// <summary>The names of a variable in a part of the code.</summary>
    public IEnumerable<IdentifierNameSyntax> Mentions(SyntaxNode scope, ISymbol variable) => scope.DescendantNodes().OfType<IdentifierNameSyntax>()
        .Where(name => name.Identifier.ValueText == variable.Name && SymbolEqualityComparer.Default.Equals(Model.GetSymbolInfo(name).Symbol, variable));

    public Usage UsageOf(IdentifierNameSyntax name) => Model.GetOperation(name) is { } mention ? Usages.Of(mention) : Usage.Unknown;

    /// <summary>The variables among the values that an expression such as <c>a ? b : c</c> can have.</summary>
    public IEnumerable<IdentifierNameSyntax> Choices(SyntaxNode expression) => expression switch
    {
        ParenthesizedExpressionSyntax inner => Choices(inner.Expression),
        CastExpressionSyntax cast => Choices(cast.Expression),
        ConditionalExpressionSyntax choice => Choices(choice.WhenTrue).Concat(Choices(choice.WhenFalse)),
        SwitchExpressionSyntax choice => choice.Arms.SelectMany(arm => Choices(arm.Expression)),
        BinaryExpressionSyntax fallback when fallback.IsKind(SyntaxKind.CoalesceExpression) => Choices(fallback.Left).Concat(Choices(fallback.Right)),
        IdentifierNameSyntax name when Model.GetSymbolInfo(name).Symbol is ILocalSymbol or IParameterSymbol => [name],
        _ => [],
    };

    /// <summary>Appends a call such as <c>Move()</c> to a reference, which may be nullable.</summary>
    public TextChange Call(ExpressionSyntax reference, string method) =>
        Edits.Insert(reference.Span.End, $"{(Model.GetTypeInfo(reference).Type.IsNullable() && reference.Parent is not MemberAccessExpressionSyntax ? "?" : "")}.{method}()");

    /// <summary>Marks a parameter, unless other declarations would have to agree.</summary>
    public IEnumerable<Proposal> Mark(ParameterSyntax parameter, string attribute)
    {
        if (Model.GetDeclaredSymbol(parameter)?.ContainingSymbol is not IMethodSymbol { IsVirtual: false, IsAbstract: false } method || method.Bases().Any()) yield break;
        var isImported = !Model.LookupNamespacesAndTypes(parameter.SpanStart, name: attribute + "Attribute").IsEmpty;
        yield return new($"Mark the parameter [{attribute}]", [Edits.Insert(parameter.SpanStart, $"[{(isImported ? "" : "AllocGen.")}{attribute}] ")], method);
    }
}
