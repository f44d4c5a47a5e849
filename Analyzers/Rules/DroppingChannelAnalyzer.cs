using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers;

/// <summary>Reports a bounded channel of buffers that drops items and has no callback to release them.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DroppingChannelAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(OwnershipRules.DroppedItems);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationAction(Analyze, OperationKind.Invocation);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        if (context.Operation
            is not IInvocationOperation { TargetMethod: { Name: "CreateBounded", TypeArguments: [{ } item] } method } call)
        {
            return;
        }

        KnownTypes types = KnownTypes.For(context.Compilation);
        bool owns =
            types.CategoryOf(item) is TypeCategory.Reference or TypeCategory.Owner || SignatureResults.CargoOf(item, types).Count > 0;
        bool hasCallback = Argument(call, 1)?.Unconverted() is { ConstantValue.HasValue: false };
        if (!owns || hasCallback || types.CategoryOf(method.ContainingType) != TypeCategory.Channel
            || Argument(call, 0) is not { } options)
        {
            return;
        }

        IFieldReferenceOperation? mode = ModesOf(options.Unconverted(), context.CancellationToken).LastOrDefault()?.DescendantsAndSelf()
            .OfType<IFieldReferenceOperation>()
            .FirstOrDefault(member => member.Field is { ContainingType.Name: "BoundedChannelFullMode", Name: not "Wait" });
        if (mode is null) return;
        var mistake = new Mistake(
            OwnershipRules.DroppedItems,
            $"drops references without releasing them ({mode.Field.Name}, line {{0}})",
            "pass an itemDropped callback that calls Release()");
        string name = $"Channel<{item.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat)}>";
        context.ReportDiagnostic(Findings.Describe(mistake, name, call.Syntax.GetLocation(), mode.Syntax.GetLocation()));
    }

    private static IOperation? Argument(IInvocationOperation call, int ordinal) =>
        call.Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal)?.Value;

    // The values assigned to FullMode before the options are used, in the order of the text. None if other code may have set it.
    private static IEnumerable<IOperation> ModesOf(IOperation options, CancellationToken cancellation)
    {
        if (options.Named() is not { } variable) return ModesIn(options.Descendants());
        SemanticModel model = options.SemanticModel!;
        IOperation? initializer = variable.Declaration() is VariableDeclaratorSyntax { Initializer.Value: { } value }
            && value.SyntaxTree == model.SyntaxTree
            ? model.GetOperation(value, cancellation)
            : null;
        List<IOperation> earlier = [.. options.Root()
            .Descendants()
            .Where(other => variable.Is(other.Named()) && other.Syntax.SpanStart < options.Syntax.SpanStart)];
        if (earlier.Exists(mention =>
            mention.Parent is IArgumentOperation { Parameter: { } parameter } && !parameter.ContainingType.IsFramework()))
        {
            return [];
        }

        IEnumerable<IOperation> assignments =
            earlier.SelectMany(mention => (mention.IsWritten() ? mention.Parent : mention.Parent?.Parent).DescendantsAndSelf());
        return ModesIn(initializer.Descendants().Concat(assignments));
    }

    private static IEnumerable<IOperation> ModesIn(IEnumerable<IOperation?> operations) => operations
        .OfType<ISimpleAssignmentOperation>()
        .Where(assignment => assignment.Target is IPropertyReferenceOperation { Property.Name: "FullMode" })
        .Select(assignment => assignment.Value);
}
