using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers;

/// <summary>Reports a private field that is given buffers to own, which nothing in its type ends or passes on.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class HeldFieldAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(OwnershipRules.FieldNeverReleased, ArrayPoolRules.Leak);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);

        // An action on the declaration, unlike one at the end of the type, runs while the user types in that document.
        context.RegisterCompilationStartAction(start =>
        {
            if (Engine.For(start.Compilation, start.Options) is not { } engine) return;
            start.RegisterSyntaxNodeAction(declaration => Analyze(declaration, engine), SyntaxKind.FieldDeclaration);
        });
    }

    private static void Analyze(SyntaxNodeAnalysisContext context, Engine engine)
    {
        if (context.ContainingSymbol is not IFieldSymbol { DeclaredAccessibility: Accessibility.Private } field
            || !MayOwn(field, engine.Types))
        {
            return;
        }

        FieldUse? found = new Mentions(engine).UseOf(field, context.CancellationToken, isEnough: MayBeReleased);
        if (found is not { FilledAt: { } filled } use || MayBeReleased(use)) return;

        // A static field lasts as long as the process. Only a reference in one is likely to be an oversight.
        if (field.IsStatic && (use.IsRental || !HasReferences(field.Type, engine.Types))) return;
        var mistake = new Mistake(
            OwnershipRules.FieldNeverReleased,
            $"is given a reference at line {{0}}, but nothing in '{field.ContainingType.Name}' releases it or passes it on",
            engine.Types.CategoryOf(field.Type) == TypeCategory.Channel
                ? "call Reader.ReleaseAll() in Dispose"
                : "release what it holds in Dispose");
        context.ReportDiagnostic(Findings.Describe(
            use.IsRental ? RentalMistakes.FieldNeverReturned : mistake, field.Name, field.Locations[0], filled));
    }

    private static bool MayBeReleased(FieldUse use) => use.IsEnded || use.IsPassedOn || use.IsAliased;

    private static bool MayOwn(IFieldSymbol field, KnownTypes types)
    {
        if (types.HoldsBuffers(field.Type)) return true;
        bool canBeRented = field.Type is IArrayTypeSymbol || types.HoldsBuffersOrViews(field.Type);
        return types.ChecksArrayPool && canBeRented && PoolMentions.AreIn(field.ContainingType);
    }

    private static bool HasReferences(ITypeSymbol type, KnownTypes types) => types.IsReference(type) || type switch
    {
        IArrayTypeSymbol array => HasReferences(array.ElementType, types),
        INamedTypeSymbol named => named.TypeArguments.Any(item => HasReferences(item, types)),
        _ => false,
    };
}
