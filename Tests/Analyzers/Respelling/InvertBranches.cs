using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace AllocGen.Analyzers.Tests.Respelling;

/// <summary>Negates the condition of each <c>if</c> and <c>?:</c>, and exchanges its branches.</summary>
internal sealed class InvertBranches : CSharpSyntaxRewriter
{
    public override SyntaxNode? VisitIfStatement(IfStatementSyntax node)
    {
        var choice = (IfStatementSyntax)base.VisitIfStatement(node)!;
        BlockSyntax otherwise = choice.Else is null ? Block() : Block(choice.Else.Statement);
        return IfStatement(Negate(choice.Condition), otherwise, ElseClause(Block(choice.Statement)));
    }

    public override SyntaxNode? VisitConditionalExpression(ConditionalExpressionSyntax node)
    {
        var choice = (ConditionalExpressionSyntax)base.VisitConditionalExpression(node)!;
        return ConditionalExpression(Negate(choice.Condition), choice.WhenFalse, choice.WhenTrue);
    }

    private static PrefixUnaryExpressionSyntax Negate(ExpressionSyntax condition) =>
        PrefixUnaryExpression(SyntaxKind.LogicalNotExpression, ParenthesizedExpression(condition));
}
