using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace AllocGen.Analyzers.Tests.Respelling;

/// <summary>Writes the statements <c>x++</c> and <c>x += y</c> as <c>x = x + 1</c> and <c>x = x + y</c>, and so on.</summary>
internal sealed class ExpandAssignments(SemanticModel model) : CSharpSyntaxRewriter
{
    private static readonly LiteralExpressionSyntax s_one = LiteralExpression(SyntaxKind.NumericLiteralExpression, Literal(1));

    public override SyntaxNode? Visit(SyntaxNode? node)
    {
        bool isResultUnused = node?.Parent is ExpressionStatementSyntax
            || (node?.Parent is ForStatementSyntax loop && loop.Incrementors.Contains(node));
        if (node is null || !isResultUnused || Operator(node.Kind()) is not { } kind) return base.Visit(node);

        (ExpressionSyntax target, ExpressionSyntax operand) = node switch
        {
            PrefixUnaryExpressionSyntax unary => (unary.Operand, s_one),
            PostfixUnaryExpressionSyntax unary => (unary.Operand, s_one),
            _ => (((AssignmentExpressionSyntax)node).Left, ((AssignmentExpressionSyntax)node).Right),
        };
        if (target is not IdentifierNameSyntax || !KeepsItsType(model.GetTypeInfo(target).Type)) return base.Visit(node);

        operand = operand is LiteralExpressionSyntax or IdentifierNameSyntax ? operand : ParenthesizedExpression(operand);
        BinaryExpressionSyntax value = BinaryExpression(kind, target.WithoutTrivia(), operand);
        return AssignmentExpression(SyntaxKind.SimpleAssignmentExpression, target, value);
    }

    // The sum of two bytes would need a cast.
    private static bool KeepsItsType(ITypeSymbol? type) => type?.TypeKind == TypeKind.Enum
        || type?.SpecialType is SpecialType.System_Boolean or SpecialType.System_Int32 or SpecialType.System_Int64;

    private static SyntaxKind? Operator(SyntaxKind kind) => kind switch
    {
        SyntaxKind.PreIncrementExpression or SyntaxKind.PostIncrementExpression => SyntaxKind.AddExpression,
        SyntaxKind.AddAssignmentExpression => SyntaxKind.AddExpression,
        SyntaxKind.PreDecrementExpression or SyntaxKind.PostDecrementExpression => SyntaxKind.SubtractExpression,
        SyntaxKind.SubtractAssignmentExpression => SyntaxKind.SubtractExpression,
        SyntaxKind.AndAssignmentExpression => SyntaxKind.BitwiseAndExpression,
        SyntaxKind.OrAssignmentExpression => SyntaxKind.BitwiseOrExpression,
        _ => null,
    };
}
