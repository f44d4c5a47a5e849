using Microsoft.CodeAnalysis.CodeActions;

namespace AllocGen.CodeFixes.Editing;

/// <summary>
/// Keeps a fix out of Fix All: an editor offers none, and <c>dotnet format</c> changes nothing.
/// With no provider at all, that tool would print "Unable to fix" even where another fix has mended the warning.
/// </summary>
internal sealed class NoFixAllProvider : FixAllProvider
{
    public override IEnumerable<string> GetSupportedFixAllDiagnosticIds(CodeFixProvider originalCodeFixProvider) => [];

    public override Task<CodeAction?> GetFixAsync(FixAllContext fixAllContext) =>
        Task.FromResult<CodeAction?>(CodeAction.Create("Change nothing", _ => Task.FromResult(fixAllContext.Solution)));
}
