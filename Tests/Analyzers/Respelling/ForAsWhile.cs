using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace AllocGen.Analyzers.Tests.Respelling;

/// <summary>Writes a <c>for</c> loop as a <c>while</c> loop, unless a <c>continue</c> would then skip its increment.</summary>
internal sealed class ForAsWhile : CSharpSyntaxRewriter
{
    public override SyntaxNode? VisitForStatement(ForStatementSyntax node)
    {
        var loop = (ForStatementSyntax)base.VisitForStatement(node)!;
        if (loop.Statement.DescendantNodesAndSelf().OfType<ContinueStatementSyntax>().Any()) return loop;

        IEnumerable<StatementSyntax> start = loop.Declaration is null
            ? loop.Initializers.Select(ExpressionStatement)
            : [LocalDeclarationStatement(loop.Declaration)];
        BlockSyntax body = Block(loop.Incrementors.Select(ExpressionStatement).Prepend(loop.Statement));
        return Block(start.Append(WhileStatement(loop.Condition ?? LiteralExpression(SyntaxKind.TrueLiteralExpression), body)));
    }
}
