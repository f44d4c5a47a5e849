using System.Collections.Immutable;
using AllocGen.Generator.Model;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers.Policies;

/// <summary>Explains what is wrong with a class that is marked <c>[SamplePool]</c>, <c>[BufferManager]</c> or <c>[Arena]</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class PolicyAnalyzer : DiagnosticAnalyzer
{
    /// <summary>The diagnostic property that holds a valid number to write in place of the reported one.</summary>
    public const string ReplacementKey = Problem.ReplacementKey;

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        PolicyDescriptors.NotPartial, PolicyDescriptors.OutOfRange, PolicyDescriptors.Unsupported, PolicyDescriptors.BadHeader);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        // A policy in a file that some tool wrote is generated for like any other.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);
    }

    private static void Analyze(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (PolicyAttribute.On(type) is not { Count: > 0 } policies)
        {
            return;
        }

        foreach (Problem problem in DeclarationReader.Read(type, policies, context.Compilation, context.CancellationToken).Problems)
        {
            context.ReportDiagnostic(problem.ToDiagnostic());
        }
    }
}
