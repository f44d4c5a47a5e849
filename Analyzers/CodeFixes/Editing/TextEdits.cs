namespace AllocGen.CodeFixes.Editing;

/// <summary>Changes to statements that follow the indentation and line ends of the text around them.</summary>
internal static class TextEdits
{
    public static TextChange Insert(int position, string text) => new(new(position, 0), text);

    /// <summary>Puts text before a node: on a line of its own, if the node starts one.</summary>
    public static TextChange InsertLineBefore(this SourceText text, SyntaxNode node, string added) =>
        Insert(node.SpanStart, added + text.Gap(node));

    /// <summary>Puts lines after a node, laid out as for <see cref="Layout"/>.</summary>
    public static TextChange InsertLinesAfter(this SourceText text, SyntaxNode node, IEnumerable<string> lines) =>
        Insert(node.Span.End, text.Gap(node) + text.Layout(node, lines));

    /// <summary>Puts a statement before another, with braces round both if that is the lone body of an <c>if</c> or loop.</summary>
    public static IEnumerable<TextChange> InsertBefore(this SourceText text, StatementSyntax statement, string added)
    {
        if (statement.Siblings() is not null) return [text.InsertLineBefore(statement, added)];
        if (!text.StartsLine(statement)) return [Insert(statement.SpanStart, $"{{ {added} "), Insert(statement.Span.End, " }")];

        string outer = text.Indentation(statement.Parent!);
        string newLine = text.NewLine(statement);
        return
        [
            Insert(text.LineOf(statement.SpanStart).Start, outer + "{" + newLine + text.Indentation(statement) + added + newLine),
            Insert(text.LineOf(statement.Span.End).End, newLine + outer + "}"),
        ];
    }

    /// <summary>Removes a statement, and its line too unless a comment or other code is on it.</summary>
    public static TextChange Remove(this SourceText text, StatementSyntax statement)
    {
        if (statement.Siblings() is null) return new(statement.Span, "{ }");

        TextLine last = text.LineOf(statement.Span.End);
        string rest = text.ToString(TextSpan.FromBounds(statement.Span.End, last.End));
        return text.StartsLine(statement) && string.IsNullOrWhiteSpace(rest)
            ? new(TextSpan.FromBounds(text.LineOf(statement.SpanStart).Start, last.EndIncludingLineBreak), "")
            : new(new(statement.SpanStart, statement.Span.Length + rest.Length - rest.TrimStart().Length), "");
    }

    /// <summary>Puts a run of statements in braces.</summary>
    /// <param name="text">The document's text.</param>
    /// <param name="statements">The run, which is not empty.</param>
    /// <param name="heading">What stands before the braces, or null if that is the line before them.</param>
    /// <param name="trailer">Lines to follow the braces, as for <see cref="Layout"/>.</param>
    public static IEnumerable<TextChange> Enclose(
        this SourceText text, IReadOnlyList<StatementSyntax> statements, string? heading, params string[] trailer)
    {
        StatementSyntax first = statements[0];
        StatementSyntax last = statements[statements.Count - 1];
        TextLine lastLine = text.LineOf(last.Span.End);
        string[] closing = ["}", .. trailer];
        SyntaxToken next = last.GetLastToken().GetNextToken();
        if (!text.StartsLine(first) || (next.RawKind != 0 && next.SpanStart < lastLine.End))
        {
            string opening = heading is null ? "{ " : heading + " { ";
            return [Insert(first.SpanStart, opening), Insert(last.Span.End, " " + string.Join(" ", closing))];
        }

        string indentation = text.Indentation(first);
        string newLine = text.NewLine(first);
        SyntaxTrivia comment = first.GetLeadingTrivia()
            .FirstOrDefault(trivia => trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia);
        TextLine firstLine = text.LineOf(comment.RawKind == 0 ? first.SpanStart : comment.SpanStart);
        SyntaxNode root = first.SyntaxTree.GetRoot();
        return text.Lines.Skip(firstLine.LineNumber).Take(lastLine.LineNumber - firstLine.LineNumber + 1)
            .Where(line => !line.Span.IsEmpty && text[line.Start] != '#' && !IsInsideString(root, line.Start))
            .Select(line => Insert(line.Start, IndentStep(indentation)))
            .Prepend(Insert(firstLine.Start, (heading is null ? "" : indentation + heading + newLine) + indentation + "{" + newLine))
            .Append(Insert(lastLine.End, newLine + indentation + text.Layout(first, closing)));
    }

    /// <summary>Joins lines to stand in a node's place: indented by their braces if it starts a line, or else on one line.</summary>
    public static string Layout(this SourceText text, SyntaxNode place, IEnumerable<string> lines)
    {
        if (!text.StartsLine(place)) return string.Join(" ", lines);

        string indentation = text.Indentation(place);
        var indented = new List<string>();
        int depth = 0;
        foreach (string line in lines)
        {
            if (line == "}" && depth > 0) depth--;
            indented.Add(string.Concat(Enumerable.Repeat(IndentStep(indentation), depth)) + line);
            if (line == "{") depth++;
        }

        return string.Join(text.NewLine(place) + indentation, indented);
    }

    /// <summary>Replaces a member's <c>=&gt; expression;</c> with a block of these lines.</summary>
    public static TextChange ReplaceWithBlock(this SourceText text, ArrowExpressionClauseSyntax body, IEnumerable<string> lines)
    {
        SyntaxNode member = body.Parent!;
        var span = TextSpan.FromBounds(body.ArrowToken.GetPreviousToken().Span.End, member.Span.End);
        return new(span, text.Gap(member) + text.Layout(member, ["{", .. lines, "}"]));
    }

    // What separates a node from a neighbour that is laid out as it is.
    private static string Gap(this SourceText text, SyntaxNode node) =>
        text.StartsLine(node) ? text.NewLine(node) + text.Indentation(node) : " ";

    private static string IndentStep(string indentation) => indentation.Contains("\t") ? "\t" : "    ";

    private static bool IsInsideString(SyntaxNode root, int position) => root.FindToken(position).Parent!.AncestorsAndSelf().Any(node =>
        node is LiteralExpressionSyntax or InterpolatedStringExpressionSyntax && node.SpanStart < position && position < node.Span.End);

    private static TextLine LineOf(this SourceText text, int position) => text.Lines.GetLineFromPosition(position);

    private static bool StartsLine(this SourceText text, SyntaxNode node) =>
        text.LineOf(node.SpanStart).Start + text.Indentation(node).Length == node.SpanStart;

    private static string Indentation(this SourceText text, SyntaxNode node) =>
        new([.. text.LineOf(node.SpanStart).ToString().TakeWhile(char.IsWhiteSpace)]);

    private static string NewLine(this SourceText text, SyntaxNode node)
    {
        TextLine line = text.LineOf(node.SpanStart);
        return line.EndIncludingLineBreak - line.End == 2 ? "\r\n" : "\n";
    }
}
