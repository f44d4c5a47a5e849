using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Editing;

/// <summary>Tries an edit out. It passes if the diagnostic goes, and neither the compiler nor the analyzers find anything new.</summary>
internal sealed class SpeculativeCheck(FixContext context, CancellationToken cancellationToken)
{
    /// <summary>The edited document, or null if the edit fails the check.</summary>
    public async Task<Document?> TryApplyAsync(CandidateEdit edit)
    {
        IReadOnlyList<TextChange> changes = edit.Changes;
        bool overlaps = changes.Zip(changes.Skip(1), (first, second) => first.Span.End > second.Span.Start).Contains(true);
        if (changes.Count == 0 || overlaps) return null;

        Document edited = context.Document.WithText(context.Text.WithChanges(changes));
        TextSpan member = context.Member.FullSpan;
        var editedMember = TextSpan.FromBounds(edit.Shift(member.Start - 1) + 1, edit.Shift(member.End));
        List<Diagnostic> before = context.MemberDiagnostics;
        List<Diagnostic> after = await Reanalysis.DiagnoseAsync(edited, editedMember, cancellationToken).ConfigureAwait(false);

        string id = context.Diagnostic.Id;
        bool isCured = after.Count(found => found.Id == id) < before.Count(found => found.Id == id);
        if (!isCured || Reanalysis.HasNew(before, after) || (edit.MayLeak && after.Exists(Reanalysis.IsLeak))) return null;

        Solution solution = context.Document.Project.Solution;
        if (edit.NowBorrowed is { } parameter
            && !await Callers.AllKeepOwnershipAsync(parameter, solution, cancellationToken).ConfigureAwait(false))
        {
            return null;
        }

        return edit.Affects is null || await SparesUsersAsync(edit.Affects, edited, editedMember).ConfigureAwait(false) ? edited : null;
    }

    private async Task<bool> SparesUsersAsync(ISymbol symbol, Document edited, TextSpan editedMember)
    {
        Solution solution = context.Document.Project.Solution;
        foreach (Document user in await Callers.DocumentsUsingAsync(symbol, solution, cancellationToken).ConfigureAwait(false))
        {
            if (edited.Project.Solution.GetDocument(user.Id) is not { } changed) continue;

            List<Diagnostic> before = await Reanalysis.DiagnoseAsync(user, null, cancellationToken).ConfigureAwait(false);
            List<Diagnostic> after = await Reanalysis.DiagnoseAsync(changed, null, cancellationToken).ConfigureAwait(false);

            // What the edit mends in the member itself must not make up for what it raises around it.
            if (user.Id == edited.Id)
            {
                before.RemoveAll(found => context.Member.FullSpan.Contains(found.Location.SourceSpan));
                after.RemoveAll(found => editedMember.Contains(found.Location.SourceSpan));
            }

            if (Reanalysis.HasNew(before, after)) return false;
        }

        return true;
    }
}
