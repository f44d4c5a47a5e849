using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Attributes;

/// <summary>Writes on a public method what the analyzers have read from its body, for callers in other projects.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class MissingAttributeCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.MissingAttribute.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (context.Hints.Attribute is not { } attribute || context.Node is not (ParameterSyntax or MethodDeclarationSyntax)) yield break;

        ISymbol? declared = context.Model.GetDeclaredSymbol(context.Node);
        string place = declared is IParameterSymbol ? "parameter" : "result";
        yield return new($"Mark the {place} [{attribute}]", [OwnershipAttributes.Add(context.Model, context.Node, attribute)])
        {
            Affects = declared is IParameterSymbol ? declared.ContainingSymbol : declared,
        };
    }
}
