namespace AllocGen.CodeFixes.Editing;

/// <summary>An edit that might mend a mistake. It is made to the text, so comments and layout stay as they are.</summary>
internal sealed class CandidateEdit(string title, IEnumerable<TextChange> changes)
{
    /// <summary>What the user is offered. Candidates with one title are ways to do the same thing.</summary>
    public string Title => title;

    public IReadOnlyList<TextChange> Changes { get; } =
        [.. changes.OrderBy(change => change.Span.Start).ThenBy(change => change.Span.Length)];

    /// <summary>A method or field whose meaning changes, so that the code that uses it must be checked too.</summary>
    public ISymbol? Affects { get; init; }

    /// <summary>A parameter that the method will no longer end or keep, which is right only if every caller ends its argument.</summary>
    public IParameterSymbol? NowBorrowed { get; init; }

    /// <summary>Whether the edit leaves one more reference or array to end. A leak that is already reported could hide that one.</summary>
    public bool MayLeak { get; init; }

    /// <summary>Where a position of the old text is in the new.</summary>
    public int Shift(int position) =>
        position + Changes.Where(change => change.Span.End <= position).Sum(change => change.NewText!.Length - change.Span.Length);
}
