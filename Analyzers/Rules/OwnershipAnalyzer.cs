using System.Collections.Immutable;
using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Lowering;
using AllocGen.Analyzers.Reporting;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers;

/// <summary>Follows references, maps and arena memory along the paths of each function, and reports what goes wrong on any.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class OwnershipAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        OwnershipRules.Leak, OwnershipRules.WrongRelease, OwnershipRules.UseAfterEnd, OwnershipRules.LeakIfThrown, OwnershipRules.HandOverUnderCleanup,
        OwnershipRules.SharedWrite, OwnershipRules.DiscardedWritable, OwnershipRules.UncheckedWrite,
        OwnershipRules.LeftOpen, OwnershipRules.UseAfterUnmap, OwnershipRules.ChangeUnderMap, OwnershipRules.MapConflict,
        OwnershipRules.UseAfterReset, OwnershipRules.WrongMark);

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationBlockAction(AnalyzeMember);
    }

    private static void AnalyzeMember(OperationBlockAnalysisContext context)
    {
        IOperation? previous = null;
        foreach (var block in context.OperationBlocks)
        {
            // A constructor's initializer and body are two blocks of one graph.
            var root = block.Root();
            if (root == previous || root.Kind is OperationKind.Attribute or OperationKind.ParameterInitializer or OperationKind.None) continue;
            previous = root;
            if (Body.Scan(root, context.OwningSymbol) is not { } body) continue;
            try
            {
                if (context.GetControlFlowGraph(block) is { } graph) AnalyzeFunction(context, graph, context.OwningSymbol as IMethodSymbol, body);
            }
            catch (InsufficientExecutionStackException)
            {
                // Code that is too deep to follow gets no reports.
            }
        }
    }

    private static void AnalyzeFunction(OperationBlockAnalysisContext context, ControlFlowGraph graph, IMethodSymbol? method, Body body)
    {
        var cancellation = context.CancellationToken;
        var lowerer = new Lowerer(graph, method, body);
        var findings = new Findings(graph.OriginalOperation.Syntax);
        new Walker(lowerer.Lower(cancellation), findings, cancellation).Walk();
        foreach (var diagnostic in findings.Diagnostics()) context.ReportDiagnostic(diagnostic);

        foreach (var lambda in lowerer.Lambdas.Distinct())
        {
            AnalyzeFunction(context, graph.GetAnonymousFunctionControlFlowGraph(lambda, cancellation), lambda.Symbol, body);
        }

        foreach (var local in graph.LocalFunctions)
        {
            AnalyzeFunction(context, graph.GetLocalFunctionControlFlowGraph(local, cancellation), local, body);
        }
    }
}
