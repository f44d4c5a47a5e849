using System.Collections.Immutable;
using AllocGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Generator;

/// <summary>Keeps a class free of warnings when a base class gains a member that the class had declared for itself.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class AddedMemberSuppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor s_hiding = new(
        "ALGS0108",
        "CS0108",
        "AllocGen added the inherited member after its first release, so a class may have its own without 'new'.");

    /// <inheritdoc/>
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions { get; } = ImmutableArray.Create(s_hiding);

    /// <inheritdoc/>
    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (Diagnostic diagnostic in context.ReportedDiagnostics)
        {
            if (diagnostic.Location.SourceTree is not { } tree) continue;
            SyntaxNode declaration = tree.GetRoot(context.CancellationToken).FindNode(diagnostic.Location.SourceSpan);
            ISymbol? member = context.GetSemanticModel(tree).GetDeclaredSymbol(declaration, context.CancellationToken);
            if (member is not null && HidesAdded(member)) context.ReportSuppression(Suppression.Create(s_hiding, diagnostic));
        }
    }

    private static bool HidesAdded(ISymbol member) => member switch
    {
        { Name: "OverflowCount" } or IMethodSymbol { Name: "AcquireAsync", Parameters.Length: 2 } => IsIn(member, PolicyKind.Pool),
        IMethodSymbol { Name: "Acquire", Arity: 1 } => IsIn(member, PolicyKind.Manager),
        _ => false,
    };

    private static bool IsIn(ISymbol member, PolicyKind kind)
    {
        INamedTypeSymbol? type = member.ContainingType;
        while (type is not null && !type.HasName(kind.BaseName)) type = type.BaseType;
        return type is not null;
    }
}
