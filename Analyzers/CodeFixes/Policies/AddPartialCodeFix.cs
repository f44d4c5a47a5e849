namespace AllocGen.CodeFixes.Policies;

/// <summary>Makes a class with a policy, and each type around it, partial.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class AddPartialCodeFix : PolicyCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create("ALG0001");

    private protected override string TitleFor(Diagnostic diagnostic) => "Add 'partial'";

    // The modifier must come last, right before the keyword.
    private protected override IEnumerable<TextChange> ChangesFor(Diagnostic diagnostic, SyntaxNode root) =>
        from type in root.FindNode(diagnostic.Location.SourceSpan).AncestorsAndSelf().OfType<TypeDeclarationSyntax>()
        where !type.Modifiers.Any(SyntaxKind.PartialKeyword)
        select new TextChange(new TextSpan(type.Keyword.SpanStart, 0), "partial ");
}
