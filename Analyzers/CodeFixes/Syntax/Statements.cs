namespace AllocGen.CodeFixes.Syntax;

/// <summary>Where code stands among the statements and members around it.</summary>
internal static class Statements
{
    /// <summary>The statements of the list that this one is in, or null if it is the lone body of an <c>if</c> or loop.</summary>
    public static IEnumerable<StatementSyntax>? Siblings(this StatementSyntax statement) => statement.Parent switch
    {
        BlockSyntax block => block.Statements,
        SwitchSectionSyntax section => section.Statements,
        GlobalStatementSyntax { Parent: CompilationUnitSyntax unit } =>
            unit.Members.OfType<GlobalStatementSyntax>().Select(global => global.Statement),
        _ => null,
    };

    /// <summary>The later statements of the same list.</summary>
    public static List<StatementSyntax> Following(this StatementSyntax statement) =>
        [.. statement.Siblings()?.SkipWhile(other => other != statement).Skip(1) ?? []];

    /// <summary>The member that holds a piece of code, which for top-level statements is the file.</summary>
    public static SyntaxNode EnclosingMember(this SyntaxNode code) =>
        code.AncestorsAndSelf().FirstOrDefault(node => node is MemberDeclarationSyntax and not GlobalStatementSyntax)
        ?? code.SyntaxTree.GetRoot();

    /// <summary>The node and those around it, up to the lambda, local function or member that holds it.</summary>
    public static IEnumerable<SyntaxNode> AncestorsInFunction(this SyntaxNode code) => code.AncestorsAndSelf()
        .TakeWhile(node => node == code || !(node.IsNestedFunction() || node is MemberDeclarationSyntax));

    public static bool IsNestedFunction(this SyntaxNode node) => node is AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax;

    public static bool IsUsingDeclaration(this SyntaxNode node) => node is LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 };

    public static bool IsLoop(this SyntaxNode node) =>
        node is ForStatementSyntax or CommonForEachStatementSyntax or WhileStatementSyntax or DoStatementSyntax;

    /// <summary>The statement that consists of this call, perhaps after <c>x?.</c>, or null if there is more to it.</summary>
    public static ExpressionStatementSyntax? AsStatement(this SyntaxNode call) =>
        (call.Parent is ConditionalAccessExpressionSyntax access ? access : call).Parent as ExpressionStatementSyntax;

    /// <summary>The <c>if (x != null)</c> that holds only this statement, which mentions <c>x</c>; or else the statement.</summary>
    public static StatementSyntax WithNullGuard(this StatementSyntax statement)
    {
        SyntaxNode body = statement.Parent is BlockSyntax { Statements.Count: 1 } block ? block : statement;
        return body.Parent is IfStatementSyntax { Else: null } guard
            && guard.Condition.TestedForNotNull() is { } tested
            && statement.DescendantNodes().Any(node => node.IsEquivalentTo(tested, topLevel: false))
                ? guard
                : statement;
    }
}
