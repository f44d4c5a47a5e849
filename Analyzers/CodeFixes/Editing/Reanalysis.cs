using AllocGen.Analyzers;
using AllocGen.Analyzers.Policies;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.CodeFixes.Editing;

/// <summary>Runs the compiler and the analyzers over a document before and after an edit.</summary>
internal static class Reanalysis
{
    private static readonly ImmutableArray<DiagnosticAnalyzer> s_memberAnalyzers =
        ImmutableArray.Create<DiagnosticAnalyzer>(new OwnershipAnalyzer(), new DroppingChannelAnalyzer());

    private static readonly ImmutableArray<DiagnosticAnalyzer> s_documentAnalyzers =
        s_memberAnalyzers.Add(new HeldFieldAnalyzer()).Add(new OwnershipAttributeAnalyzer());

    // A rule that the user has turned off must still stop an edit that breaks it.
    private static readonly ImmutableDictionary<string, ReportDiagnostic> s_allRulesOn = s_documentAnalyzers
        .SelectMany(analyzer => analyzer.SupportedDiagnostics)
        .Select(rule => rule.Id)
        .Distinct()
        .ToImmutableDictionary(id => id, _ => ReportDiagnostic.Warn);

    /// <summary>The diagnostics of one member, or with no span of the whole document. Suppressed ones are included.</summary>
    public static async Task<List<Diagnostic>> DiagnoseAsync(Document document, TextSpan? span, CancellationToken cancellationToken)
    {
        SemanticModel model = (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false))!;
        Compilation compilation = model.Compilation.WithOptions(
            model.Compilation.Options.WithSpecificDiagnosticOptions(s_allRulesOn).WithSyntaxTreeOptionsProvider(null));
        var options = new CompilationWithAnalyzersOptions(
            document.Project.AnalyzerOptions,
            onAnalyzerException: null,
            concurrentAnalysis: false,
            logAnalyzerExecutionTime: false,
            reportSuppressedDiagnostics: true);
        ImmutableArray<Diagnostic> found = await compilation.WithAnalyzers(span is null ? s_documentAnalyzers : s_memberAnalyzers, options)
            .GetAnalyzerSemanticDiagnosticsAsync(compilation.GetSemanticModel(model.SyntaxTree), span, cancellationToken)
            .ConfigureAwait(false);
        return
        [
            .. found.Where(diagnostic => span?.Contains(diagnostic.Location.SourceSpan) != false),
            .. model.GetDiagnostics(span, cancellationToken),
        ];
    }

    /// <summary>Whether some warning or error has become more frequent. A suggestion may only have been hidden behind a warning.</summary>
    public static bool HasNew(IEnumerable<Diagnostic> before, IEnumerable<Diagnostic> after) => after
        .Where(found => found.DefaultSeverity >= DiagnosticSeverity.Warning)
        .GroupBy(found => found.Id)
        .Any(group => group.Count() > before.Count(found => found.Id == group.Key));

    public static bool IsLeak(Diagnostic diagnostic) => diagnostic.Id == OwnershipRules.Leak.Id || diagnostic.Id == ArrayPoolRules.Leak.Id;
}
