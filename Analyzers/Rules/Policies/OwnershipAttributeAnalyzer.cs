using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers.Policies;

/// <summary>
/// Reports an ownership attribute that means nothing where it is, or that disagrees with the member overridden or implemented.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class OwnershipAttributeAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor s_rule = new(
        "ALG0005",
        "An ownership attribute is misplaced or disagrees with its base",
        "{0}",
        "Usage",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        "Callers are checked against the attributes of the member that they name, so those must say what every implementation does.",
        HelpLink.For("ALG0005"));

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(s_rule);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(AnalyzeMethod, SymbolKind.Method);
        context.RegisterSymbolAction(AnalyzeType, SymbolKind.NamedType);
        context.RegisterOperationAction(
            function =>
                CheckPlacement(
                    function.Operation is ILocalFunctionOperation local
                        ? local.Symbol
                        : ((IAnonymousFunctionOperation)function.Operation).Symbol,
                    function.ReportDiagnostic),
            OperationKind.LocalFunction,
            OperationKind.AnonymousFunction);
    }

    private static void AnalyzeMethod(SymbolAnalysisContext context)
    {
        var method = (IMethodSymbol)context.Symbol;

        // Both parts of a partial method have the attributes of either, and both accessors of an indexer have its parameters.
        if (method.PartialDefinitionPart is not null
            || method is { MethodKind: MethodKind.PropertySet, AssociatedSymbol: IPropertySymbol { IsIndexer: true, IsWriteOnly: false } })
        {
            return;
        }

        CheckPlacement(method, context.ReportDiagnostic);
        if (method.OverriddenMethod is { } overridden)
        {
            CheckAgreement(method, overridden, at: null, context.ReportDiagnostic);
        }
    }

    private static void AnalyzeType(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.DelegateInvokeMethod is { } invoke)
        {
            CheckPlacement(invoke, context.ReportDiagnostic);
        }

        foreach (INamedTypeSymbol implemented in type.AllInterfaces)
        {
            foreach (IMethodSymbol required in implemented.GetMembers().OfType<IMethodSymbol>())
            {
                if (type.FindImplementationForInterfaceMember(required) is not IMethodSymbol method)
                {
                    continue;
                }

                if (SymbolEqualityComparer.Default.Equals(method.ContainingType, type))
                {
                    CheckAgreement(method, required, at: null, context.ReportDiagnostic);
                }
                else if (method.ContainingType.TypeKind == TypeKind.Class
                    && type.BaseType?.AllInterfaces.Contains(implemented, SymbolEqualityComparer.Default) != true)
                {
                    // It is this type that pairs an inherited method with the interface.
                    CheckAgreement(method, required, type.Locations[0], context.ReportDiagnostic);
                }
            }
        }
    }

    private static void CheckPlacement(IMethodSymbol method, Action<Diagnostic> report)
    {
        foreach (MarkTarget target in MarkTarget.Of(method))
        {
            foreach (AttributeData attribute in target.Attributes)
            {
                OwnershipMarks mark = attribute.ToMark();
                if (target.FaultOf(mark) is { } fault && attribute.ApplicationSyntaxReference is { } written)
                {
                    report(Diagnostic.Create(
                        s_rule,
                        Location.Create(written.SyntaxTree, written.Span),
                        $"{mark.Spelling()} means nothing on {target.Description}: {fault}"));
                }
            }
        }
    }

    private static void CheckAgreement(IMethodSymbol method, IMethodSymbol promise, Location? at, Action<Diagnostic> report)
    {
        foreach ((MarkTarget own, MarkTarget promised) in MarkTarget.Of(method)
            .Zip(MarkTarget.Of(promise.OriginalDefinition), (own, promised) => (own, promised)))
        {
            if (own.Keeps(promised))
            {
                continue;
            }

            report(Diagnostic.Create(
                s_rule,
                at ?? own.Location,
                promised.Location is { } other ? [other] : null,
                $"In '{NameOf(method)}' {own.Description} is {own.Marks.Spelling()}, "
                + $"but in '{NameOf(promise)}' it is {promised.Marks.Spelling()}; give both the same ownership attributes"));
        }
    }

    private static string NameOf(IMethodSymbol method) => $"{method.ContainingType.Name}.{method.Name.Split('.').Last()}";
}
