using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace AllocGen.CodeFixes.Editing;

/// <summary>A fix that proposes edits, and offers only those that pass a <see cref="Trial"/>.</summary>
public abstract class OwnershipCodeFix : CodeFixProvider
{
    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() => FixAllProvider.Create(FixAllAsync);

    /// <inheritdoc/>
    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (var diagnostic in context.Diagnostics)
        {
            var trial = await Trial.StartAsync(context.Document, diagnostic.Id, diagnostic.Location.SourceSpan.Start, context.CancellationToken).ConfigureAwait(false);
            if (trial is null) continue;
            var offered = new HashSet<string>();
            foreach (var proposal in Propose(trial.Scene))
            {
                if (offered.Contains(proposal.Title) || await trial.TryAsync(proposal).ConfigureAwait(false) is not { } document) continue;

                // Fix All on the first choice takes the first choice everywhere; on another, that same one.
                context.RegisterCodeFix(CodeAction.Create(proposal.Title, _ => Task.FromResult(document), offered.Count == 0 ? diagnostic.Id : proposal.Title), diagnostic);
                offered.Add(proposal.Title);
            }
        }
    }

    /// <summary>The edits that might mend the mistake, the best first. Those with one title are ways to do the same.</summary>
    private protected abstract IEnumerable<Proposal> Propose(Scene scene);

    // One at a time, since each edit changes what is safe for the next.
    private async Task<Document?> FixAllAsync(FixAllContext context, Document document, ImmutableArray<Diagnostic> diagnostics)
    {
        var ordered = diagnostics.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start).ToList();
        var positions = ordered.ConvertAll(diagnostic => diagnostic.Location.SourceSpan.Start);
        var key = context.CodeActionEquivalenceKey;
        for (var i = 0; i < ordered.Count; i++)
        {
            if (await Trial.StartAsync(document, ordered[i].Id, positions[i], context.CancellationToken).ConfigureAwait(false) is not { } trial) continue;
            foreach (var proposal in Propose(trial.Scene).Where(proposal => key is null || FixableDiagnosticIds.Contains(key) || key == proposal.Title))
            {
                if (await trial.TryAsync(proposal).ConfigureAwait(false) is not { } mended) continue;
                (document, positions) = (mended, positions.ConvertAll(proposal.Shift));
                break;
            }
        }

        return document;
    }
}
