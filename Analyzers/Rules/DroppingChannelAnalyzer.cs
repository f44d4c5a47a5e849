using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers;

/// <summary>Reports a bounded channel of references that drops items and has no callback to release them.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DroppingChannelAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(OwnershipRules.DroppedItems);

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationAction(Analyze, OperationKind.Invocation);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        if (context.Operation is not IInvocationOperation { TargetMethod: { Name: "CreateBounded", Arity: 1 } method } call
            || method.ContainingType.FamilyOf() != Family.Channel
            || !method.TypeArguments[0].IsReference()
            || Argument(call, 1)?.Unconverted() is not (null or { ConstantValue.HasValue: true })
            || Argument(call, 0) is not { } options)
        {
            return;
        }

        var mode = ModesOf(options.Unconverted(), context.CancellationToken).LastOrDefault()?.DescendantsAndSelf()
            .OfType<IFieldReferenceOperation>()
            .FirstOrDefault(member => member.Field is { ContainingType.Name: "BoundedChannelFullMode", Name: not "Wait" });
        if (mode is null) return;
        var location = mode.Syntax.GetLocation();
        context.ReportDiagnostic(Diagnostic.Create(
            OwnershipRules.DroppedItems,
            call.Syntax.GetLocation(),
            new[] { location },
            $"Channel<{method.TypeArguments[0].ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat)}>",
            $"drops references without releasing them ({mode.Field.Name}, line {location.GetMappedLineSpan().StartLinePosition.Line + 1})",
            "pass an itemDropped callback that calls Release()"));
    }

    private static IOperation? Argument(IInvocationOperation call, int ordinal) =>
        call.Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal)?.Value;

    // The values assigned to FullMode before the options are used, in the order of the text.
    private static IEnumerable<IOperation> ModesOf(IOperation options, CancellationToken cancellation)
    {
        if (options.Named() is not { } variable) return ModesIn(options.Descendants());
        var model = options.SemanticModel!;
        var initializer = variable.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellation) switch
        {
            VariableDeclaratorSyntax { Initializer.Value: var value } when value.SyntaxTree == model.SyntaxTree => model.GetOperation(value, cancellation),
            _ => null,
        };
        var earlier = options.MentionsOf(variable).Where(mention => mention.Syntax.SpanStart < options.Syntax.SpanStart).SelectMany(mention =>
            (mention.IsWritten() ? mention.Parent : mention.Parent?.Parent).DescendantsAndSelf());
        return ModesIn(initializer.Descendants().Concat(earlier));
    }

    private static IEnumerable<IOperation> ModesIn(IEnumerable<IOperation?> operations) => operations
        .OfType<ISimpleAssignmentOperation>()
        .Where(assignment => assignment.Target is IPropertyReferenceOperation { Property.Name: "FullMode" })
        .Select(assignment => assignment.Value);
}
