using System.Collections.Immutable;
using AllocGen.Analyzers;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.FindSymbols;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.CodeFixes.Editing;

/// <summary>Tries an edit out. It passes if the diagnostic goes, and neither the compiler nor the analyzers find anything new.</summary>
internal sealed class Trial(Document document, Scene scene, string id, TextSpan member, List<Diagnostic> before, CancellationToken cancellation)
{
    private static readonly ImmutableArray<DiagnosticAnalyzer> Analyzers =
        ImmutableArray.Create<DiagnosticAnalyzer>(new OwnershipAnalyzer(), new DroppingChannelAnalyzer());

    public Scene Scene => scene;

    /// <summary>Returns null if the diagnostic is no longer there.</summary>
    public static async Task<Trial?> StartAsync(Document document, string id, int position, CancellationToken cancellation)
    {
        if (await document.GetSemanticModelAsync(cancellation).ConfigureAwait(false) is not { } model) return null;
        var root = await model.SyntaxTree.GetRootAsync(cancellation).ConfigureAwait(false);
        var member = root.FindToken(position).Parent?.FirstAncestorOrSelf<MemberDeclarationSyntax>() is { } declaration and not GlobalStatementSyntax
            ? declaration.FullSpan
            : root.FullSpan;
        var before = await DiagnoseAsync(document, member, cancellation).ConfigureAwait(false);
        if (before.Find(found => found.Id == id && found.Location.SourceSpan.Start == position) is not { } diagnostic) return null;
        var text = await document.GetTextAsync(cancellation).ConfigureAwait(false);
        var scene = new Scene(model, text, NodeAt(diagnostic.Location), diagnostic.AdditionalLocations.Select(NodeAt).FirstOrDefault());
        return new(document, scene, id, member, before, cancellation);

        SyntaxNode NodeAt(Location location) => root.FindNode(location.SourceSpan, getInnermostNodeForTie: true);
    }

    /// <summary>The edited document, or null if the edit fails the trial.</summary>
    public async Task<Document?> TryAsync(Proposal proposal)
    {
        var changes = proposal.Changes;
        if (changes.Zip(changes.Skip(1), (first, second) => first.Span.End > second.Span.Start).Contains(true)) return null;
        var edited = document.WithText(scene.Text.WithChanges(changes));
        var editedMember = TextSpan.FromBounds(member.Start, proposal.Shift(member.End));
        var after = await DiagnoseAsync(edited, editedMember, cancellation).ConfigureAwait(false);
        if (after.Count(found => found.Id == id) >= before.Count(found => found.Id == id) || HasNew(before, after)) return null;
        return proposal.Redeclared is null || await SparesCallersAsync(proposal.Redeclared, edited.Project.Solution, editedMember).ConfigureAwait(false) ? edited : null;
    }

    // A suggestion does not count: it may only have been hidden behind the warning.
    private static bool HasNew(List<Diagnostic> before, List<Diagnostic> after) => after
        .Where(found => found.DefaultSeverity >= DiagnosticSeverity.Warning)
        .GroupBy(found => found.Id)
        .Any(group => group.Count() > before.Count(found => found.Id == group.Key));

    private static async Task<List<Diagnostic>> DiagnoseAsync(Document document, TextSpan? span, CancellationToken cancellation)
    {
        var model = (await document.GetSemanticModelAsync(cancellation).ConfigureAwait(false))!;
        var found = await model.Compilation.WithAnalyzers(Analyzers, document.Project.AnalyzerOptions)
            .GetAnalyzerSemanticDiagnosticsAsync(model, span, cancellation).ConfigureAwait(false);
        return [.. found.Where(diagnostic => span?.Contains(diagnostic.Location.SourceSpan) != false), .. model.GetDiagnostics(span, cancellation)];
    }

    private async Task<bool> SparesCallersAsync(IMethodSymbol method, Solution edited, TextSpan editedMember)
    {
        var references = await SymbolFinder.FindReferencesAsync(method, document.Project.Solution, cancellation).ConfigureAwait(false);
        foreach (var caller in references.SelectMany(reference => reference.Locations).Select(location => location.Document).Distinct())
        {
            if (edited.GetDocument(caller.Id) is not { } changed) continue;
            var old = await DiagnoseAsync(caller, null, cancellation).ConfigureAwait(false);
            var now = await DiagnoseAsync(changed, null, cancellation).ConfigureAwait(false);

            // What the edit mends in the member itself must not make up for what it raises around it.
            if (caller.Id == document.Id)
            {
                old.RemoveAll(found => member.Contains(found.Location.SourceSpan));
                now.RemoveAll(found => editedMember.Contains(found.Location.SourceSpan));
            }

            if (HasNew(old, now)) return false;
        }

        return true;
    }
}
