using System.Collections.Immutable;
using AllocGen.Analyzers.Members;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers;

/// <summary>Follows buffers, views, maps and arena memory along the paths of each member, and reports what goes wrong on any.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class OwnershipAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        OwnershipRules.MissingAttribute, OwnershipRules.Leak, OwnershipRules.WrongRelease, OwnershipRules.UseAfterEnd,
        OwnershipRules.LeakIfThrown, OwnershipRules.HandOverUnderCleanup, OwnershipRules.Outlives,
        OwnershipRules.SharedWrite, OwnershipRules.DiscardedWritable, OwnershipRules.UncheckedWrite,
        OwnershipRules.LeftOpen, OwnershipRules.UseAfterUnmap, OwnershipRules.ChangeUnderMap, OwnershipRules.MapConflict,
        OwnershipRules.UseAfterReset, OwnershipRules.WrongMark,
        ArrayPoolRules.Leak, ArrayPoolRules.DoubleReturn, ArrayPoolRules.UseAfterReturn, ArrayPoolRules.NotRented,
        ArrayPoolRules.WholeArray);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            if (Engine.For(start.Compilation, start.Options) is { } engine)
            {
                start.RegisterOperationBlockAction(block => Analyze(block, engine));
            }
        });
    }

    private static void Analyze(OperationBlockAnalysisContext context, Engine engine)
    {
        // A constructor's initializer and body are two blocks of one tree.
        IOperation? code = context.OperationBlocks.Select(block => block.Root())
            .FirstOrDefault(root => root.Kind is not (OperationKind.Attribute or OperationKind.ParameterInitializer or OperationKind.None));
        if (code is null || MemberScan.Of(code, context.OwningSymbol, engine.Types) is not { TouchesBuffers: true, IsTooDeep: false })
        {
            return;
        }

        MemberResult result = engine.Analyze(context.OwningSymbol, code, context.CancellationToken);
        IEnumerable<Diagnostic> found = result.Reports.Select(report => Confirm(report, new(engine), context.CancellationToken))
            .OfType<Diagnostic>();
        if (context.OwningSymbol is IMethodSymbol method)
        {
            found = found.Concat(MissingAttributes.Check(method, result.Summary, engine.Summaries))
                .Concat(RepeatedDisposal.Check(method, result, engine, context.CancellationToken))
                .Concat(ForeignReturn.Check(method, result, engine, context.CancellationToken));
        }

        foreach (Diagnostic diagnostic in found) context.ReportDiagnostic(diagnostic);
    }

    private static Diagnostic? Confirm(Report report, Mentions mentions, CancellationToken cancellation)
    {
        if (report.IfJudgedBySignature is { } method && !mentions.IsJudgedBySignature(method, cancellation)) return null;
        if (report.IfCallersLeaveItems is { } helper && mentions.AnyCallerSettlesItems(helper, cancellation)) return null;
        if (report.TakenFrom is { } taken && mentions.MayOnlyBorrow(taken.Field, cancellation)) return taken.WithoutFixes;
        if (report.IfOwning is not { } field) return report.Diagnostic;
        if (mentions.UseOf(field, cancellation) is not { FilledAt: not null, IsEnded: true } use) return null;
        if (report.ForRentalEntry is not { } forRentals) return report.Diagnostic;

        // Whoever was shown an entry may release it.
        return use.IsPassedOn || use.IsAliased ? null : use.IsRental ? forRentals : report.Diagnostic;
    }
}
