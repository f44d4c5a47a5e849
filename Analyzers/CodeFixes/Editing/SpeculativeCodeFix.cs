using Microsoft.CodeAnalysis.CodeActions;

namespace AllocGen.CodeFixes.Editing;

/// <summary>A fix that proposes edits to one document, and offers only those that pass a <see cref="SpeculativeCheck"/>.</summary>
public abstract class SpeculativeCodeFix : CodeFixProvider
{
    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() => FixAllProvider.Create(FixAllAsync);

    /// <inheritdoc/>
    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (await FixContext.CreateAsync(context, diagnostic).ConfigureAwait(false) is not { } fix) continue;

            var check = new SpeculativeCheck(fix, context.CancellationToken);
            var offered = new HashSet<string>();
            foreach (CandidateEdit edit in Propose(fix))
            {
                if (offered.Contains(edit.Title) || await check.TryApplyAsync(edit).ConfigureAwait(false) is not { } document) continue;

                // Fix All on the first choice takes the first choice everywhere; on another, that same one.
                string key = offered.Count == 0 ? diagnostic.Id : edit.Title;
                context.RegisterCodeFix(CodeAction.Create(edit.Title, _ => Task.FromResult(document), key), diagnostic);
                offered.Add(edit.Title);
            }
        }
    }

    /// <summary>The edits that might mend the mistake, the best first.</summary>
    private protected abstract IEnumerable<CandidateEdit> Propose(FixContext context);

    // One at a time, since each edit changes what is safe for the next.
    private async Task<Document?> FixAllAsync(FixAllContext context, Document document, ImmutableArray<Diagnostic> diagnostics)
    {
        List<Diagnostic> ordered = [.. diagnostics.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
        List<int> positions = ordered.ConvertAll(diagnostic => diagnostic.Location.SourceSpan.Start);
        string? title = context.CodeActionEquivalenceKey is { } key && !FixableDiagnosticIds.Contains(key) ? key : null;
        for (int i = 0; i < ordered.Count; i++)
        {
            FixContext? fix = await FixContext.CreateAsync(document, ordered[i].Id, positions[i], context.CancellationToken)
                .ConfigureAwait(false);
            if (fix is null) continue;

            var check = new SpeculativeCheck(fix, context.CancellationToken);
            foreach (CandidateEdit edit in Propose(fix).Where(edit => title is null || title == edit.Title))
            {
                if (await check.TryApplyAsync(edit).ConfigureAwait(false) is not { } mended) continue;

                document = mended;
                positions = positions.ConvertAll(edit.Shift);
                break;
            }
        }

        return document;
    }
}
