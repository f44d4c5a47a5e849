using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Reads from the form of a statement what its author takes for granted.</summary>
internal static class Idioms
{
    /// <summary>Whether the statement is an <c>if</c> without <c>else</c> whose body ends in a jump.</summary>
    public static bool IsGuard(StatementSyntax? statement) =>
        statement is IfStatementSyntax { Else: null, Statement: var then }
        && (then is BlockSyntax block ? block.Statements.LastOrDefault() : then)
            is ReturnStatementSyntax or ThrowStatementSyntax or BreakStatementSyntax or ContinueStatementSyntax;

    /// <summary>Whether this tests the last label of a switch that names every member of an enum, and so needs no default.</summary>
    public static bool IsLastPossibleCase(IOperation test, ITypeSymbol? type)
    {
        if (type?.TypeKind != TypeKind.Enum || !test.IsImplicit) return false;
        if (test.Syntax.FirstAncestorOrSelf<SwitchLabelSyntax>() is not { Parent.Parent: SwitchStatementSyntax statement } label) return false;
        var labels = statement.Sections.SelectMany(section => section.Labels).ToList();
        return labels[labels.Count - 1] == label && labels.TrueForAll(other => other is CaseSwitchLabelSyntax)
            && labels.Count >= type.GetMembers().OfType<IFieldSymbol>().Where(member => member.HasConstantValue).Select(member => member.ConstantValue).Distinct().Count();
    }

    /// <summary>For a test such as <c>i == n - 1</c> in a loop that runs while <c>i &lt; n</c>, and for that condition itself, the loop.</summary>
    public static ForStatementSyntax? LoopWithLastTurnTest(SyntaxNode comparison) => comparison.Ancestors().OfType<ForStatementSyntax>().FirstOrDefault(loop =>
        loop.Condition == comparison ? loop.Statement.DescendantNodes().Any(node => TestsLastTurn(node, loop)) : TestsLastTurn(comparison, loop));

    private static bool TestsLastTurn(SyntaxNode node, ForStatementSyntax loop) =>
        node is BinaryExpressionSyntax { Right: BinaryExpressionSyntax { Right: LiteralExpressionSyntax { Token.Value: 1 } } last } test
        && test.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression or SyntaxKind.LessThanExpression
        && last.IsKind(SyntaxKind.SubtractExpression)
        && loop.Condition is BinaryExpressionSyntax condition && condition.IsKind(SyntaxKind.LessThanExpression)
        && SyntaxFactory.AreEquivalent(test.Left, condition.Left) && SyntaxFactory.AreEquivalent(last.Left, condition.Right);
}
