using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Editing;

/// <summary>Changes to statements that follow the indentation and line ends of the text around them.</summary>
internal static class Edits
{
    public static TextChange Insert(int position, string text) => new(new(position, 0), text);

    /// <summary>The statements of the list that this one is in, or null if it is the lone body of an <c>if</c> or loop.</summary>
    public static IEnumerable<StatementSyntax>? Siblings(this StatementSyntax statement) => statement.Parent switch
    {
        BlockSyntax block => block.Statements,
        SwitchSectionSyntax section => section.Statements,
        GlobalStatementSyntax { Parent: CompilationUnitSyntax unit } => unit.Members.OfType<GlobalStatementSyntax>().Select(global => global.Statement),
        _ => null,
    };

    public static List<StatementSyntax> Following(this StatementSyntax statement) => [.. statement.Siblings()?.SkipWhile(other => other != statement).Skip(1) ?? []];

    public static IEnumerable<TextChange> InsertBefore(this SourceText text, StatementSyntax statement, string added)
    {
        var gap = text.StartsLine(statement) ? text.NewLine(statement) + text.Indentation(statement) : " ";
        if (statement.Siblings() is not null) return [Insert(statement.SpanStart, added + gap)];
        if (!text.StartsLine(statement)) return [Insert(statement.SpanStart, $"{{ {added} "), Insert(statement.Span.End, " }")];
        var outer = text.Indentation(statement.Parent!);
        return
        [
            Insert(text.LineOf(statement.SpanStart).Start, outer + "{" + gap + added + text.NewLine(statement)),
            Insert(text.LineOf(statement.Span.End).End, text.NewLine(statement) + outer + "}"),
        ];
    }

    /// <summary>Removes a statement, and its line too unless a comment or other code is on it.</summary>
    public static TextChange Remove(this SourceText text, StatementSyntax statement)
    {
        if (statement.Siblings() is null) return new(statement.Span, "{ }");
        var last = text.LineOf(statement.Span.End);
        var rest = text.ToString(TextSpan.FromBounds(statement.Span.End, last.End));
        return text.StartsLine(statement) && string.IsNullOrWhiteSpace(rest)
            ? new(TextSpan.FromBounds(text.LineOf(statement.SpanStart).Start, last.EndIncludingLineBreak), "")
            : new(new(statement.SpanStart, statement.Span.Length + rest.Length - rest.TrimStart().Length), "");
    }

    /// <summary>Puts a run of statements in braces, under a heading or (with none) under the line before them.</summary>
    public static IEnumerable<TextChange> Enclose(this SourceText text, StatementSyntax first, StatementSyntax last, string? heading)
    {
        var lastLine = text.LineOf(last.Span.End);
        if (!text.StartsLine(first) || last.GetLastToken().GetNextToken() is { RawKind: not 0 } next && next.SpanStart < lastLine.End)
        {
            return [Insert(first.SpanStart, heading is null ? "{ " : heading + " { "), Insert(last.Span.End, " }")];
        }

        var (indentation, newLine) = (text.Indentation(first), text.NewLine(first));
        var step = indentation.Contains("\t") ? "\t" : "    ";
        var comment = first.GetLeadingTrivia().FirstOrDefault(trivia => trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia);
        var firstLine = text.LineOf(comment.RawKind == 0 ? first.SpanStart : comment.SpanStart);
        var root = first.SyntaxTree.GetRoot();
        return text.Lines.Skip(firstLine.LineNumber).Take(lastLine.LineNumber - firstLine.LineNumber + 1)
            .Where(line => !line.Span.IsEmpty && text[line.Start] != '#' && !IsInsideString(root, line.Start))
            .Select(line => Insert(line.Start, step))
            .Prepend(Insert(firstLine.Start, (heading is null ? "" : indentation + heading + newLine) + indentation + "{" + newLine))
            .Append(Insert(lastLine.End, newLine + indentation + "}"));
    }

    private static bool IsInsideString(SyntaxNode root, int position) =>
        root.FindToken(position).Parent?.AncestorsAndSelf().Any(node =>
            node is LiteralExpressionSyntax or InterpolatedStringExpressionSyntax && node.SpanStart < position && position < node.Span.End) == true;

    private static TextLine LineOf(this SourceText text, int position) => text.Lines.GetLineFromPosition(position);

    private static bool StartsLine(this SourceText text, SyntaxNode node) => text.LineOf(node.SpanStart).Start + text.Indentation(node).Length == node.SpanStart;

    private static string Indentation(this SourceText text, SyntaxNode node) => new([.. text.LineOf(node.SpanStart).ToString().TakeWhile(char.IsWhiteSpace)]);

    private static string NewLine(this SourceText text, SyntaxNode node) =>
        text.LineOf(node.SpanStart) is var line && line.EndIncludingLineBreak - line.End == 2 ? "\r\n" : "\n";
}
