namespace AllocGen.CodeFixes.Editing;

/// <summary>A diagnostic, with the code around it and what the analyzers found there.</summary>
internal sealed class FixContext
{
    private FixContext(Document document, SemanticModel model, SourceText text, Diagnostic diagnostic, List<Diagnostic> all)
    {
        Document = document;
        Model = model;
        Text = text;
        Diagnostic = diagnostic;
        MemberDiagnostics = all;
        Hints = FixHints.Of(diagnostic);
        Node = NodeAt(diagnostic.Location.SourceSpan);
        Cause = diagnostic.AdditionalLocations is { Count: > 0 } others && others[0].SourceTree == model.SyntaxTree
            ? NodeAt(others[0].SourceSpan)
            : null;
    }

    public Document Document { get; }

    public SemanticModel Model { get; }

    public SourceText Text { get; }

    public Diagnostic Diagnostic { get; }

    /// <summary>What became of the reported value, over all paths.</summary>
    public FixHints Hints { get; }

    /// <summary>Where the diagnostic is.</summary>
    public SyntaxNode Node { get; }

    /// <summary>The other place that the diagnostic names, if that is in this document.</summary>
    public SyntaxNode? Cause { get; }

    public SyntaxNode Member => Node.EnclosingMember();

    /// <summary>What the compiler and the analyzers report in <see cref="Member"/>.</summary>
    public List<Diagnostic> MemberDiagnostics { get; }

    public KnownTypes Types => KnownTypes.For(Model.Compilation);

    /// <summary>Analyzes the member afresh, as earlier fixes may have changed it. Returns null if the diagnostic has gone.</summary>
    public static async Task<FixContext?> CreateAsync(Document document, string id, int position, CancellationToken cancellationToken)
    {
        if (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false) is not { } model) return null;

        SyntaxNode root = await model.SyntaxTree.GetRootAsync(cancellationToken).ConfigureAwait(false);
        SourceText text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
        TextSpan member = root.FindToken(position).Parent!.EnclosingMember().FullSpan;
        List<Diagnostic> all = await Reanalysis.DiagnoseAsync(document, member, cancellationToken).ConfigureAwait(false);
        return all.Find(found => found.Id == id && found.Location.SourceSpan.Start == position) is { } diagnostic
            ? new(document, model, text, diagnostic, all)
            : null;
    }

    public static Task<FixContext?> CreateAsync(CodeFixContext context, Diagnostic diagnostic) =>
        CreateAsync(context.Document, diagnostic.Id, diagnostic.Location.SourceSpan.Start, context.CancellationToken);

    public SyntaxNode NodeAt(TextSpan span) => Model.SyntaxTree.GetRoot().FindNode(span, getInnermostNodeForTie: true);

    public List<IdentifierNameSyntax> Mentions(ISymbol variable) => Model.Mentions(Member, variable);

    public bool IsReference(ExpressionSyntax expression) => Types.IsReference(Model.GetTypeInfo(expression).Type);

    /// <summary>The locals and parameters among the values that the node can have.</summary>
    public IEnumerable<IdentifierNameSyntax> VariablesAmong(SyntaxNode node) =>
        from name in ((node as ExpressionSyntax)?.Alternatives() ?? []).OfType<IdentifierNameSyntax>()
        where Model.GetSymbolInfo(name).Symbol is ILocalSymbol or IParameterSymbol
        select name;

    /// <summary>Appends a call such as <c>Move()</c> to a reference, which may be nullable.</summary>
    public TextChange AppendCall(ExpressionSyntax reference, string method)
    {
        bool mayBeNull = Model.GetTypeInfo(reference).Type.IsNullable() && reference.Parent is not MemberAccessExpressionSyntax;
        return TextEdits.Insert(reference.Span.End, $"{(mayBeNull ? "?" : "")}.{method}()");
    }
}
