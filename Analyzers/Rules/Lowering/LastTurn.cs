using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Recognizes a test such as <c>i == n - 1</c> in a loop that runs while <c>i &lt; n</c>.</summary>
internal static class LastTurn
{
    /// <summary>For such a test, and for the condition of a loop that has one, the loop.</summary>
    public static ForStatementSyntax? LoopOf(SyntaxNode comparison) => comparison.Ancestors().OfType<ForStatementSyntax>().FirstOrDefault(loop =>
        loop.Condition == comparison ? loop.Statement.DescendantNodes().Any(node => IsTest(node, loop)) : IsTest(comparison, loop));

    private static bool IsTest(SyntaxNode node, ForStatementSyntax loop)
    {
        if (node is not BinaryExpressionSyntax test || loop.Condition is not BinaryExpressionSyntax condition) return false;
        var isEquality = test.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression;
        if (!isEquality && test.Kind() is not (SyntaxKind.LessThanExpression or SyntaxKind.GreaterThanOrEqualExpression)) return false;
        if (condition.Kind() is not (SyntaxKind.LessThanExpression or SyntaxKind.LessThanOrEqualExpression)) return false;
        if (Difference(test.Left, condition.Left) is not { } ahead) return false;
        if (Difference(test.Right, condition.Right) is { } beyond) return ahead - beyond == (condition.IsKind(SyntaxKind.LessThanExpression) ? 1 : 0);

        // A turn that is picked by a variable, as in `i == last`, comes once too. Unless it leaves the loop, it may as well be the last.
        return isEquality && test.Right is IdentifierNameSyntax && !Idioms.IsGuard(test.FirstAncestorOrSelf<StatementSyntax>());
    }

    // By how much one expression exceeds the other, if their text shows it.
    private static long? Difference(ExpressionSyntax first, ExpressionSyntax second) =>
        SyntaxFactory.AreEquivalent(Term(first, out var added), Term(second, out var taken)) ? added - taken : null;

    private static ExpressionSyntax? Term(ExpressionSyntax expression, out long offset)
    {
        offset = 0;
        switch (expression)
        {
            case LiteralExpressionSyntax { Token.Value: int number }:
                offset = number;
                return null;
            case BinaryExpressionSyntax { Right: LiteralExpressionSyntax { Token.Value: int number } } sum when sum.Kind() is SyntaxKind.AddExpression or SyntaxKind.SubtractExpression:
                offset = sum.IsKind(SyntaxKind.AddExpression) ? number : -number;
                return sum.Left;
            default:
                return expression;
        }
    }
}
