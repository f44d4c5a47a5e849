using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Diagnostics;

/// <summary>
/// Finds the statement or brace by which a path leaves. The graph has lost it: a bare return, break or continue is only an edge there.
/// </summary>
internal static class Exits
{
    public static Location Locate(Trail trail, SyntaxNode function)
    {
        if (trail.Syntax is not { } last) return function.GetLastToken().GetLocation();
        StatementSyntax? statement = last.AncestorsAndSelf().TakeWhile(node => node != function).OfType<StatementSyntax>().FirstOrDefault();
        if (trail.Threw || statement is null || last.Parent is ThrowExpressionSyntax) return last.GetLocation();
        if (IsJump(statement)) return statement.GetLocation();
        return (Chosen(last, statement, trail.Outcome) is { } branch ? Into(branch) : null) ?? After(statement, function);
    }

    // The statement that a condition leads into.
    private static StatementSyntax? Chosen(SyntaxNode condition, StatementSyntax statement, bool? outcome)
    {
        if (outcome is not { } holds) return null;
        for (SyntaxNode node = condition; node != statement; node = node.Parent!)
        {
            if (node is SwitchSectionSyntax section) return holds ? section.Statements.FirstOrDefault() : null;
            if (node != condition && node.IsKind(SyntaxKind.LogicalNotExpression)) holds = !holds;
        }

        return statement is IfStatementSyntax choice ? (holds ? choice.Statement : choice.Else?.Statement) : null;
    }

    private static Location? Into(StatementSyntax statement)
    {
        while (statement is BlockSyntax { Statements.Count: > 0 } block) statement = block.Statements[0];
        return IsJump(statement) ? statement.GetLocation() : null;
    }

    private static Location After(StatementSyntax statement, SyntaxNode function)
    {
        SyntaxToken end = statement.GetLastToken();
        for (SyntaxNode node = statement; node != function && node.Parent is { } parent; node = parent)
        {
            SyntaxNode? following = parent.ChildNodes().SkipWhile(child => child != node).Skip(1).FirstOrDefault();
            if (following is GlobalStatementSyntax global) following = global.Statement;
            if (following is StatementSyntax and not LocalFunctionStatementSyntax
                && parent is BlockSyntax or SwitchSectionSyntax or CompilationUnitSyntax)
            {
                return Into((StatementSyntax)following) ?? end.GetLocation();
            }

            if (parent is ForStatementSyntax or CommonForEachStatementSyntax or WhileStatementSyntax or DoStatementSyntax) break;
            if (parent is BlockSyntax block) end = block.CloseBraceToken;
        }

        return end.GetLocation();
    }

    private static bool IsJump(StatementSyntax statement) => statement.Kind()
        is SyntaxKind.ReturnStatement or SyntaxKind.ThrowStatement or SyntaxKind.YieldBreakStatement
        or SyntaxKind.BreakStatement or SyntaxKind.ContinueStatement or SyntaxKind.GotoStatement;
}
