using Microsoft.CodeAnalysis.CodeActions;

namespace AllocGen.CodeFixes.Policies;

/// <summary>A fix that makes small changes to a declaration's text. A change that several diagnostics ask for is made once.</summary>
public abstract class PolicyCodeFix : CodeFixProvider
{
    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() => FixAllProvider.Create(async (context, document, diagnostics) =>
        await ApplyAsync(document, diagnostics, context.CancellationToken).ConfigureAwait(false));

    /// <inheritdoc/>
    public sealed override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (TitleFor(diagnostic) is { } title)
            {
                var action = CodeAction.Create(title, token => ApplyAsync(context.Document, [diagnostic], token), diagnostic.Id);
                context.RegisterCodeFix(action, diagnostic);
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>What the fix is called, or null if there is none for this diagnostic.</summary>
    private protected abstract string? TitleFor(Diagnostic diagnostic);

    private protected abstract IEnumerable<TextChange> ChangesFor(Diagnostic diagnostic, SyntaxNode root);

    private async Task<Document> ApplyAsync(Document document, IEnumerable<Diagnostic> diagnostics, CancellationToken cancellationToken)
    {
        SyntaxNode root = (await document.GetSyntaxRootAsync(cancellationToken).ConfigureAwait(false))!;
        SourceText text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
        IEnumerable<TextChange> changes = diagnostics.SelectMany(diagnostic => ChangesFor(diagnostic, root)).Distinct();
        return document.WithText(text.WithChanges(changes.OrderBy(change => change.Span.Start)));
    }
}
