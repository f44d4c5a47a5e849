using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace AllocGen.Analyzers.Tests.Respelling;

/// <summary>Puts parentheses round variables that are read, and round the results of calls and operators.</summary>
internal sealed class AddParentheses(SemanticModel model) : CSharpSyntaxRewriter
{
    public override SyntaxNode? Visit(SyntaxNode? node)
    {
        SyntaxNode? visited = base.Visit(node);
        return node is ExpressionSyntax expression && IsValue(expression) && IsOperand(expression)
            ? ParenthesizedExpression((ExpressionSyntax)visited!)
            : visited;
    }

    private static bool IsOperand(ExpressionSyntax node) => node.Parent switch
    {
        ArgumentSyntax argument => argument.RefKindKeyword.IsKind(SyntaxKind.None) && argument.Parent is ArgumentListSyntax list
            && !IsInNameOf(list),
        MemberAccessExpressionSyntax access => access.Expression == node && !IsInNameOf(node),
        AssignmentExpressionSyntax assignment => assignment.Right == node,

        // '(a) - b' and '(a) & b' could be read as casts.
        BinaryExpressionSyntax binary => binary.Right == node || node is not IdentifierNameSyntax,
        EqualsValueClauseSyntax or ReturnStatementSyntax or ConditionalExpressionSyntax or AwaitExpressionSyntax => true,
        IfStatementSyntax or WhileStatementSyntax or DoStatementSyntax or UsingStatementSyntax => true,
        ForStatementSyntax loop => loop.Condition == node,
        _ => node.Parent.IsKind(SyntaxKind.LogicalNotExpression),
    };

    private static bool IsInNameOf(SyntaxNode node) =>
        node.Ancestors().OfType<InvocationExpressionSyntax>().Any(call => call.Expression.ToString() == "nameof");

    // What follows '?.' starts with a dot or a bracket, and is no expression by itself.
    private bool IsValue(ExpressionSyntax node) => node switch
    {
        _ when node.GetFirstToken().Kind() is SyntaxKind.DotToken or SyntaxKind.OpenBracketToken => false,
        IdentifierNameSyntax => model.GetSymbolInfo(node).Symbol is ILocalSymbol or IParameterSymbol or IFieldSymbol,
        InvocationExpressionSyntax or BinaryExpressionSyntax or IsPatternExpressionSyntax or AwaitExpressionSyntax => true,
        _ => false,
    };
}
