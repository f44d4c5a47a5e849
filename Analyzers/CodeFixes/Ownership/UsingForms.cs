using AllocGen.CodeFixes.Editing;
using Form = System.Collections.Generic.IEnumerable<Microsoft.CodeAnalysis.Text.TextChange>;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>The ways to write a <see langword="using"/> for a variable, the neatest first.</summary>
internal static class UsingForms
{
    public static IEnumerable<Form> For(FixContext context, SyntaxNode declaration, ISymbol variable) => declaration switch
    {
        VariableDeclaratorSyntax { Parent.Parent: LocalDeclarationStatementSyntax statement } =>
            ForLocal(context, statement, (ILocalSymbol)variable),
        VariableDeclaratorSyntax => [],
        ParameterSyntax { Parent.Parent: MethodDeclarationSyntax { ExpressionBody: { } body } } parameter =>
            [ForExpressionBody(body, parameter, (IMethodSymbol)variable.ContainingSymbol)],
        _ => AroundScope(context, declaration),
    };

    private static IEnumerable<Form> ForLocal(FixContext context, LocalDeclarationStatementSyntax statement, ILocalSymbol local)
    {
        List<IdentifierNameSyntax> mentions = context.Mentions(local);
        List<StatementSyntax> following = statement.Following();
        TextChange keyword = TextEdits.Insert(statement.SpanStart, "using ");

        // An ending that is the scope's last statement is what 'using' will do.
        StatementSyntax? last = following.LastOrDefault();
        bool endsLast = last is not null && mentions.Exists(mention => context.Model.EndingCall(mention)?.AsStatement() == last);
        if (endsLast) yield return [keyword, context.Text.Remove(last!)];
        yield return [keyword];

        // A statement is needed before C# 8, in a switch section, and for a map that must close before its reference ends.
        Form Enclose(int count) =>
        [
            TextEdits.Insert(statement.SpanStart, "using ("),
            new(statement.SemicolonToken.Span, ")"),
            .. context.Text.Enclose(following.GetRange(0, count), heading: null),
        ];

        if (endsLast && following.Count > 1) yield return [.. Enclose(following.Count - 1), context.Text.Remove(last!)];

        // Ending the block sooner would also end sooner what is declared with 'using' in it, and an arena's scope.
        int used = following.FindLastIndex(each => mentions.Exists(each.Contains)) + 1;
        bool canEndSooner = context.Types.CategoryOf(local.Type) != TypeCategory.Scope
            && !following.Take(used).Any(Statements.IsUsingDeclaration);
        if (used > 0 && canEndSooner) yield return Enclose(used);
        if (following.Count > 0) yield return Enclose(following.Count);
    }

    private static Form ForExpressionBody(ArrowExpressionClauseSyntax body, ParameterSyntax parameter, IMethodSymbol method)
    {
        bool hasResult = !method.ReturnsVoid && !(method.IsAsync && method.ReturnType is INamedTypeSymbol { Arity: 0 });
        return
        [
            new(body.ArrowToken.Span, $"{{ using ({parameter.Identifier.Text}){(hasResult ? " return" : "")}"),
            TextEdits.Insert(body.Parent!.Span.End, " }"),
        ];
    }

    // A loop variable, an out variable or a parameter cannot be declared with 'using', so the code that follows it is enclosed.
    private static IEnumerable<Form> AroundScope(FixContext context, SyntaxNode declaration)
    {
        string heading = $"using ({context.Text.ToString(Names.Locate(declaration).SourceSpan)})";
        StatementSyntax? statement = declaration.FirstAncestorOrSelf<StatementSyntax>();
        StatementSyntax? body = (declaration, statement) switch
        {
            (ParameterSyntax, _) => declaration.Parent?.Parent?.ChildNodes().OfType<BlockSyntax>().FirstOrDefault(),
            (_, ForEachStatementSyntax loop) => loop.Statement,
            (_, WhileStatementSyntax loop) => loop.Statement,
            (_, IfStatementSyntax choice) => choice.Statement,
            _ => null,
        };
        if (body is BlockSyntax { Statements.Count: > 0 } block) yield return context.Text.Enclose(block.Statements, heading);
        if (body is not (null or BlockSyntax)) yield return [TextEdits.Insert(body.SpanStart, heading + " ")];
        if (declaration is SingleVariableDesignationSyntax && statement?.Following() is { Count: > 0 } following)
        {
            yield return context.Text.Enclose(following, heading);
        }
    }
}
