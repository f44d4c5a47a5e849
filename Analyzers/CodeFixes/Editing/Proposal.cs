using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Editing;

/// <summary>An edit that might mend a mistake. It is made to the text, so comments and layout stay as they are.</summary>
/// <param name="title">What the user is offered.</param>
/// <param name="changes">The edit.</param>
/// <param name="redeclared">A method whose signature changes, so that its callers must be checked too.</param>
internal sealed class Proposal(string title, IEnumerable<TextChange> changes, IMethodSymbol? redeclared = null)
{
    public string Title => title;

    public IMethodSymbol? Redeclared => redeclared;

    public IReadOnlyList<TextChange> Changes { get; } = [.. changes.OrderBy(change => change.Span.Start).ThenBy(change => change.Span.Length)];

    /// <summary>Where a position of the old text is in the new.</summary>
    public int Shift(int position) =>
        position + Changes.Where(change => change.Span.End <= position).Sum(change => change.NewText!.Length - change.Span.Length);
}
