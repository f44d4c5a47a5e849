using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Reads from the form of a statement what its author takes for granted.</summary>
internal static class Idioms
{
    public static StatementSyntax? StatementOf(IOperation operation) => operation.Syntax.FirstAncestorOrSelf<StatementSyntax>();

    public static bool IsLoop(StatementSyntax? statement) => statement is WhileStatementSyntax or DoStatementSyntax or ForStatementSyntax;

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
        return labels[labels.Count - 1] == label && !labels.Exists(other => other is DefaultSwitchLabelSyntax)
            && labels.Sum(CountNamed) >= type.GetMembers().OfType<IFieldSymbol>().Where(member => member.HasConstantValue).Select(member => member.ConstantValue).Distinct().Count();
    }

    private static int CountNamed(SwitchLabelSyntax label) => label switch
    {
        CaseSwitchLabelSyntax => 1,
        CasePatternSwitchLabelSyntax { WhenClause: null } => label.DescendantNodes(node => node is not UnaryPatternSyntax).OfType<ConstantPatternSyntax>().Count(),
        _ => 0,
    };
}
