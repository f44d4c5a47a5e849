using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Marks the tests of something that the function computed, where a guess at the answer may join paths that never meet.</summary>
internal sealed class DoubtLowering(FunctionBuilder builder)
{
    private const int MaxDepth = 12;

    public List<DoubtfulTest> Tests { get; } = [];

    /// <summary>Emits the doubt for a test of these operands, if they call for one. A path that knows the subject has none.</summary>
    public void Before(Slot subject, params IOperation[] operands)
    {
        if (Array.Exists(operands, IsComputed)) Before(state => !state.IsKnown(state[subject]), subject);
    }

    public void Before(Func<State, bool> isGuess, params Slot[] sources)
    {
        var test = new DoubtfulTest();
        Tests.Add(test);
        builder.Block.Instructions.Add(new("doubt", Slot.None, sources, state =>
        {
            if (test.Reach(state, isGuess(state))) state[builder.HasGuessed] = Value.Of(true);
        }));
    }

    /// <summary>Whether the value may depend on the path that the function has taken, and not only on what it was given.</summary>
    public bool IsComputed(IOperation operand) => IsComputed(operand, isArgument: false, 0);

    private bool IsComputed(IOperation operation, bool isArgument, int depth)
    {
        operation = builder.Source(operation);
        if (depth > MaxDepth || operation.ConstantValue.HasValue || operation is IAssignmentOperation or IFlowAnonymousFunctionOperation)
        {
            return false;
        }

        if (operation is IArgumentOperation argument)
        {
            // What a call reads from or writes to a buffer is news from outside.
            return argument.Parameter?.RefKind != RefKind.Out && !builder.Types.HoldsBuffersOrViews(argument.Value.Type)
                && IsComputed(argument.Value, true, depth + 1);
        }

        if (operation.Named() is { } symbol && operation.Receiver() is null or IInstanceReferenceOperation)
        {
            return IsComputed(symbol, operation.Type, isArgument, depth);
        }

        return operation.ChildOperations.Any(child => IsComputed(child, isArgument || operation is IInvocationOperation, depth + 1));
    }

    private bool IsComputed(ISymbol symbol, ITypeSymbol? type, bool isArgument, int depth)
    {
        Variables.Facts facts = builder.Member.Variables.Of(symbol);
        TypeCategory category = builder.Types.CategoryOf(type);
        if (!isArgument && facts.Tests > 1) return true;
        if (category.IsOwnable()) return false;
        if (facts.Writes > 1 || facts.IsShared) return true;
        if (symbol is not ILocalSymbol) return !isArgument && facts.IsMutated && category.IsContainer();
        if (category is TypeCategory.View or TypeCategory.Array && !isArgument && !facts.IsMutated) return true;
        if (facts.Definition?.Unconverted() is not { } definition) return false;
        if (facts.IsMutated
            && definition is IObjectCreationOperation or IArrayCreationOperation
                or { Syntax: Microsoft.CodeAnalysis.CSharp.Syntax.CollectionExpressionSyntax })
        {
            return true;
        }

        while (definition is IAwaitOperation wait) definition = wait.Operation;
        return definition switch
        {
            IInvocationOperation call => builder.Types.IsInSource(call.TargetMethod)
                && call.Arguments.Select(argument => argument.Value.Type).Append(call.Type).Any(builder.Types.HoldsBuffers),
            IConditionalOperation or ISwitchExpressionOperation => true,
            _ => IsComputed(definition, isArgument, depth + 1),
        };
    }
}
