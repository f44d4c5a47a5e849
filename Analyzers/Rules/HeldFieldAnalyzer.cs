using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers;

/// <summary>Reports a private field that is given references to own, which nothing in its type ends or passes on.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class HeldFieldAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(OwnershipRules.FieldNeverReleased);

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);

        // An action on the declaration, unlike one at the end of the type, runs while the user types in that document.
        context.RegisterSyntaxNodeAction(Analyze, SyntaxKind.FieldDeclaration);
    }

    private static void Analyze(SyntaxNodeAnalysisContext context)
    {
        if (context.ContainingSymbol is not IFieldSymbol { DeclaredAccessibility: Accessibility.Private } field
            || !(field.Type.IsReference() || field.Type.ContainsReferences())
            || field.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(context.CancellationToken) is not VariableDeclaratorSyntax declarator)
        {
            return;
        }

        var mentions = Mentions(context, field).ToList();
        if (!mentions.TrueForAll(mention => mention is not null && Reach.IsOnlyRead(mention))) return;
        var initial = declarator.Initializer is { } initializer ? (context.SemanticModel.GetOperation(initializer, context.CancellationToken) as ISymbolInitializerOperation)?.Value : null;
        if (Holdings.FirstOwned(field, initial, mentions!) is not { } owned) return;
        var location = owned.Syntax.GetLocation();
        context.ReportDiagnostic(Diagnostic.Create(
            OwnershipRules.FieldNeverReleased,
            declarator.Identifier.GetLocation(),
            new[] { location },
            field.Name,
            $"is given a reference at line {location.GetMappedLineSpan().StartLinePosition.Line + 1}, but nothing in '{field.ContainingType.Name}' releases it or passes it on",
            field.Type.FamilyOf() == Family.Channel ? "call Reader.ReleaseAll() in Dispose" : "release what it holds in Dispose"));
    }

    // Null stands for a mention that does not bind, as while it is being typed.
    [SuppressMessage("MicrosoftCodeAnalysisCorrectness", "RS1030", Justification = "Needed only where another file of a partial type names the field.")]
    private static IEnumerable<IOperation?> Mentions(SyntaxNodeAnalysisContext context, IFieldSymbol field)
    {
        foreach (var part in field.ContainingType.DeclaringSyntaxReferences)
        {
            var model = part.SyntaxTree == context.SemanticModel.SyntaxTree ? context.SemanticModel : null;
            foreach (var name in part.GetSyntax(context.CancellationToken).DescendantNodes().OfType<IdentifierNameSyntax>())
            {
                if (name.Identifier.ValueText != field.Name) continue;
                model ??= context.Compilation.GetSemanticModel(part.SyntaxTree);
                if (!SymbolEqualityComparer.Default.Equals(model.GetSymbolInfo(name, context.CancellationToken).Symbol?.OriginalDefinition, field)) continue;
                var isQualified = name.Parent is MemberBindingExpressionSyntax || (name.Parent is MemberAccessExpressionSyntax access && access.Name == name);
                yield return model.GetOperation(isQualified ? name.Parent! : name, context.CancellationToken);
            }
        }
    }
}
