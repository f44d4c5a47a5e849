using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace AllocGen.Analyzers.Tests.Respelling;

/// <summary>Writes <c>a &lt; b</c> as <c>b &gt; a</c>, and so on, where the order of evaluation cannot matter.</summary>
internal sealed class SwapOperands(SemanticModel model) : CSharpSyntaxRewriter
{
    public override SyntaxNode? VisitBinaryExpression(BinaryExpressionSyntax node)
    {
        var visited = (BinaryExpressionSyntax)base.VisitBinaryExpression(node)!;
        if (Mirror(node) is not { } mirror || !CanReorder(node.Left, node.Right)) return visited;

        ExpressionSyntax left = visited.Left is BinaryExpressionSyntax or IsPatternExpressionSyntax
            ? ParenthesizedExpression(visited.Left)
            : visited.Left;
        return BinaryExpression(mirror, visited.Right, left);
    }

    private static bool HasSideEffects(ExpressionSyntax expression) => expression.DescendantNodesAndSelf().Any(node =>
        node is InvocationExpressionSyntax or AssignmentExpressionSyntax or AwaitExpressionSyntax or PostfixUnaryExpressionSyntax
        || node.Kind() is SyntaxKind.PreIncrementExpression or SyntaxKind.PreDecrementExpression);

    private SyntaxKind? Mirror(BinaryExpressionSyntax node) => node.Kind() switch
    {
        SyntaxKind.LessThanExpression => SyntaxKind.GreaterThanExpression,
        SyntaxKind.GreaterThanExpression => SyntaxKind.LessThanExpression,
        SyntaxKind.LessThanOrEqualExpression => SyntaxKind.GreaterThanOrEqualExpression,
        SyntaxKind.GreaterThanOrEqualExpression => SyntaxKind.LessThanOrEqualExpression,
        SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression => node.Kind(),
        SyntaxKind.BitwiseAndExpression or SyntaxKind.BitwiseOrExpression or SyntaxKind.ExclusiveOrExpression => node.Kind(),
        SyntaxKind.AddExpression or SyntaxKind.MultiplyExpression
            when model.GetTypeInfo(node).Type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64 => node.Kind(),
        _ => null,
    };

    private bool CanReorder(ExpressionSyntax left, ExpressionSyntax right) =>
        model.GetConstantValue(left).HasValue || model.GetConstantValue(right).HasValue
        || !(HasSideEffects(left) || HasSideEffects(right));
}
