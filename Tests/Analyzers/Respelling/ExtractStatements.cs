using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace AllocGen.Analyzers.Tests.Respelling;

/// <summary>Moves every other expression statement of a method into a private method, which takes the variables that it reads.</summary>
/// <param name="model">The model of the tree to rewrite.</param>
/// <param name="parity">0 to move the first, third and so on; 1 for the others.</param>
internal sealed class ExtractStatements(SemanticModel model, int parity) : CSharpSyntaxRewriter
{
    /// <summary>In the name of a new method, this follows the name of the one that it came from.</summary>
    public const string Separator = "_Part";

    private List<MemberDeclarationSyntax> _extracted = [];
    private int _candidates;

    public override SyntaxNode? Visit(SyntaxNode? node)
    {
        if (node is not TypeDeclarationSyntax) return base.Visit(node);

        List<MemberDeclarationSyntax> outer = _extracted;
        _extracted = [];
        var type = (TypeDeclarationSyntax)base.Visit(node);
        type = type.AddMembers([.. _extracted]);
        _extracted = outer;
        return type;
    }

    public override SyntaxNode? VisitExpressionStatement(ExpressionStatementSyntax node)
    {
        if (model.GetEnclosingSymbol(node.SpanStart) is not IMethodSymbol { MethodKind: MethodKind.Ordinary, Arity: 0 } method
            || method.IsReadOnly
            || Inputs(node, method) is not { Count: > 0 } inputs
            || _candidates++ % 2 != parity)
        {
            return node;
        }

        string name = $"{method.Name}{Separator}{_candidates}";
        string modifiers = (method.IsStatic ? "static " : "") + (IsInUnsafeCode(node) ? "unsafe " : "");
        string parameters = string.Join(", ", inputs.Select(input => $"{TypeOf(input).ToDisplayString()} @{input.Name}"));
        _extracted.Add(ParseMemberDeclaration($"private {modifiers}void {name}({parameters}) {{ {node} }}")!);
        return ParseStatement($"{name}({string.Join(", ", inputs.Select(input => $"@{input.Name}"))});");
    }

    private static ITypeSymbol TypeOf(ISymbol variable) => (variable as ILocalSymbol)?.Type ?? ((IParameterSymbol)variable).Type;

    private static bool IsInUnsafeCode(SyntaxNode node) =>
        node.Ancestors().Any(outer => outer.ChildTokens().Any(token => token.IsKind(SyntaxKind.UnsafeKeyword)));

    // A copy of a mutable struct would not pass its changes back.
    private static bool CanPassByValue(ITypeSymbol type) => !type.IsAnonymousType
        && (!type.IsValueType || type.IsReadOnly || type.TypeKind is TypeKind.Enum or TypeKind.Pointer
            || type.OriginalDefinition.SpecialType != SpecialType.None);

    /// <summary>The variables that the statement needs, or null if it cannot stand in another method.</summary>
    private List<ISymbol>? Inputs(ExpressionStatementSyntax statement, IMethodSymbol method)
    {
        DataFlowAnalysis flow = model.AnalyzeDataFlow(statement)!;
        bool IsLocal(ISymbol variable) =>
            variable is not IParameterSymbol { IsThis: true } && SymbolEqualityComparer.Default.Equals(variable.ContainingSymbol, method);

        // A call on a struct counts as a write to it, so assignments are found by their syntax.
        bool assignsLocal = statement.DescendantNodes().OfType<IdentifierNameSyntax>()
            .Any(name => IsAssigned(name) && model.GetSymbolInfo(name).Symbol is ILocalSymbol or IParameterSymbol);
        bool needsItsMethod = !flow.UsedLocalFunctions.IsEmpty || !flow.CapturedInside.IsEmpty || flow.VariablesDeclared.Any(IsLocal)
            || statement.DescendantNodes().Any(node => node is AwaitExpressionSyntax || IsLocalConstant(node));
        List<ISymbol> inputs = [.. flow.ReadInside.Union(flow.WrittenInside, SymbolEqualityComparer.Default).Where(IsLocal)];
        return assignsLocal || needsItsMethod || !inputs.TrueForAll(input => CanPassByValue(TypeOf(input))) ? null : inputs;
    }

    private bool IsLocalConstant(SyntaxNode node) =>
        node is IdentifierNameSyntax && model.GetSymbolInfo(node).Symbol is ILocalSymbol { IsConst: true };

    private static bool IsAssigned(SyntaxNode node) => node.Parent switch
    {
        AssignmentExpressionSyntax assignment => assignment.Left == node,
        ArgumentSyntax { Parent: TupleExpressionSyntax tuple } => IsAssigned(tuple),
        ArgumentSyntax argument => !argument.RefKindKeyword.IsKind(SyntaxKind.None),
        { } parent => parent.Kind() is SyntaxKind.PreIncrementExpression or SyntaxKind.PreDecrementExpression
            or SyntaxKind.PostIncrementExpression or SyntaxKind.PostDecrementExpression,
        null => false,
    };
}
