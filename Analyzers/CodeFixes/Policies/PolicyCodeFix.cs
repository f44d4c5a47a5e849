using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Policies;

/// <summary>A fix that makes small changes to a declaration's text. Several diagnostics may ask for the same change, which is then made once.</summary>
public abstract class PolicyCodeFix : CodeFixProvider
{
    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() =>
        FixAllProvider.Create(async (context, document, diagnostics) => await ApplyAsync(document, diagnostics, context.CancellationToken).ConfigureAwait(false));

    /// <inheritdoc/>
    public sealed override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (TitleFor(diagnostic) is { } title)
            {
                context.RegisterCodeFix(
                    CodeAction.Create(title, cancellationToken => ApplyAsync(context.Document, ImmutableArray.Create(diagnostic), cancellationToken), diagnostic.Id),
                    diagnostic);
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>What the fix is called, or null if there is none for this diagnostic.</summary>
    private protected abstract string? TitleFor(Diagnostic diagnostic);

    private protected abstract IEnumerable<TextChange> ChangesFor(Diagnostic diagnostic, SyntaxNode root);

    private async Task<Document> ApplyAsync(Document document, ImmutableArray<Diagnostic> diagnostics, CancellationToken cancellationToken)
    {
        SyntaxNode root = (await document.GetSyntaxRootAsync(cancellationToken).ConfigureAwait(false))!;
        SourceText text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
        var changes = diagnostics.SelectMany(diagnostic => ChangesFor(diagnostic, root)).Distinct().OrderBy(change => change.Span.Start);
        return document.WithText(text.WithChanges(changes));
    }
}
