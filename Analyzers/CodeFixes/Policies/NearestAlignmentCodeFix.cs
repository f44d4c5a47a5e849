using AllocGen.Analyzers.Policies;

namespace AllocGen.CodeFixes.Policies;

/// <summary>Replaces an alignment that is out of range with the nearest valid one.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class NearestAlignmentCodeFix : PolicyCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create("ALG0002");

    private protected override string? TitleFor(Diagnostic diagnostic) =>
        ReplacementFor(diagnostic) is { } alignment ? $"Use an alignment of {alignment}" : null;

    private protected override IEnumerable<TextChange> ChangesFor(Diagnostic diagnostic, SyntaxNode root) =>
        ReplacementFor(diagnostic) is { } alignment ? [new TextChange(diagnostic.Location.SourceSpan, alignment)] : [];

    private static string? ReplacementFor(Diagnostic diagnostic) => diagnostic.Properties.GetValueOrDefault(PolicyAnalyzer.ReplacementKey);
}
