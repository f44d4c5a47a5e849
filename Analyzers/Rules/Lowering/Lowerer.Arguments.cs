using System.Collections.Immutable;
using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.CSharp;

namespace AllocGen.Analyzers.Lowering;

// Where values go: into parameters, and through the tuples and records that wrap them.
internal sealed partial class Lowerer
{
    // A task that is kept may fail later, where nothing says which insert that was.
    private static bool IsKeptTask(IOperation call)
    {
        if (call.Type.FamilyOf() != Family.Task) return false;
        while (call.Parent is IInvocationOperation or IConversionOperation) call = call.Parent;
        return call.Parent is IArgumentOperation or ISimpleAssignmentOperation { Target: not IDiscardOperation };
    }

    private static bool IsArray(IOperation operation) => operation is IArrayCreationOperation || operation.Syntax.IsKind(SyntaxKind.CollectionExpression);

    /// <summary>The values that a tuple, array, positional record or completed task is built from; null for any other expression.</summary>
    private static IEnumerable<IOperation>? PartsOf(IOperation operation) => operation switch
    {
        ITupleOperation tuple => tuple.Elements,
        IArrayCreationOperation { Initializer: { } initializer } => initializer.ElementValues,
        IObjectCreationOperation { Constructor: { } constructor } creation when Transfer.Wraps(constructor) => creation.Arguments.Select(argument => argument.Value),
        IInvocationOperation { Instance: null } call when Transfer.Wraps(call.TargetMethod) => call.Arguments.Select(argument => argument.Value),
        IConversionOperation or IArrayCreationOperation => null,
        _ => IsArray(operation) && !operation.IsImplicit ? operation.ChildOperations : null,
    };

    private void Pass(IOperation operation, Effect effect, ISymbol? container = null)
    {
        foreach (var part in Parts(operation)) Apply(part, part.Limit(effect), container);
    }

    private List<Part> Parts(IOperation operation)
    {
        var parts = new List<Part>(1);
        Collect(operation, isWrapped: false, isElement: false);
        return parts;

        void Collect(IOperation value, bool isWrapped, bool isElement)
        {
            if (value.ConstantValue.HasValue) return;
            System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
            var inner = value.Unconverted();
            if (PartsOf(inner) is { } members)
            {
                foreach (var member in members) Collect(member, true, isElement || IsArray(inner));
            }
            else if (Evaluate(value) is var slot && slot != Slot.None && (value.Type.CanCarry() || value.Type.FamilyOf() == Family.Task || !isWrapped))
            {
                parts.Add(new(slot, value, isWrapped, isElement));
            }
        }
    }

    private void Apply(Part part, Effect effect, ISymbol? container = null, Slot? outcome = null, bool when = true, Ending ending = Ending.Consume)
    {
        if (part.Slot == Slot.None) return;
        var site = At(part.Value.Syntax, container: container);
        if (effect == Effect.Entrust) Emit(new UseStep(part.Slot, site));
        Step step = effect switch
        {
            Effect.Borrow => new UseStep(part.Slot, site),
            Effect.Lose or Effect.Entrust => new LoseStep(part.Slot),
            Effect.Consume => new EndStep(Slot.None, part.Slot, site, ending),
            _ => new GiveStep(part.Slot, site, effect),
        };
        Emit(outcome is null ? step : new WhenStep(outcome, when, step));
    }

    private List<Input> Inputs(IOperation call, Api api, ImmutableArray<IArgumentOperation> arguments)
    {
        var inputs = new List<Input>();
        foreach (var argument in arguments)
        {
            if (argument.Parameter is not { RefKind: not (RefKind.Out or RefKind.Ref) } parameter || argument.ArgumentKind == ArgumentKind.DefaultValue) continue;
            if (parameter.ThrowsWhen() is { } fatal && argument.Value.Type.IsBoolean())
            {
                var truth = Test(Condition(argument.Value), Value.Of(true), argument.Value);
                if (api.Failures != Failures.None) Emit(new ThrowStep(At(call.Syntax), new(Failures.Call)));
                Emit(new WhenStep(truth, fatal, new StopStep()));
                continue;
            }

            if (argument.Value.Type.ContainsReferences() && argument.Value != call.Receiver()) Reclaim(argument.Value);
            foreach (var part in Parts(argument.Value))
            {
                if (!part.Value.Type.CanCarry() && api.Verb != Verb.Forward) continue;
                var transfer = Transfer.Of(parameter);
                if (api.Verb is Verb.Obscure or Verb.Forward || (api.Verb == Verb.Insert && IsKeptTask(call))) transfer = new(Effect.Lose);
                inputs.Add(new(parameter, part, transfer with { Effect = part.Limit(transfer.Effect) }));
            }
        }

        return inputs;
    }

    private void Before(Input input, Api api, bool isViewed, ISymbol? container)
    {
        var (parameter, part, transfer) = input;
        var family = part.Value.Type.ValueFamily();
        if (family == Family.Mark) return;

        // The framework's extension methods take a writable span even to search it.
        var isReceiver = parameter is { Ordinal: 0, ContainingSymbol: IMethodSymbol { IsExtensionMethod: true } extension } && extension.ContainingType.IsFramework();
        var writes = family == Family.View
            ? parameter.OriginalDefinition.Type.Name is "Span" or "Memory" && !isViewed && (!isReceiver || api.Verb == Verb.Fill)
            : parameter.IsWritable();
        if (writes) Emit(new WriteStep(part.Slot, At(part.Value.Syntax)));

        if (transfer.When is not null || transfer.Effect is Effect.Give or Effect.Send or Effect.Pack) Apply(part, Effect.Borrow);
        else if (family == Family.View) Apply(part, Effect.Borrow);
        else Apply(part, transfer.Effect, container, ending: EndingOf(input));
    }

    private void After(Input input, Slot? outcome, ISymbol? container)
    {
        var (_, part, transfer) = input;
        if (transfer.When is { } when) Apply(part, outcome is null ? Effect.Lose : transfer.Effect, container, outcome, when, EndingOf(input));
        else if (transfer.Effect is Effect.Give or Effect.Send or Effect.Pack) Apply(part, transfer.Effect, container);
    }

    private static Ending EndingOf(Input input) =>
        input.Transfer.Effect == Effect.Consume && Declarations.EndsAtOnce(input.Parameter) ? Ending.Finish : Ending.Consume;

    private sealed record Input(IParameterSymbol Parameter, Part Part, Transfer Transfer);

    /// <summary>An evaluated value, or one member of it.</summary>
    private sealed record Part(Slot Slot, IOperation Value, bool IsWrapped = false, bool IsElement = false)
    {
        /// <summary>The effect on this part when the whole gets the given one.</summary>
        public Effect Limit(Effect effect) => effect switch
        {
            _ when !IsWrapped => effect,
            _ when Value.Type.IsBox() => Effect.Lose,

            // An array that is only lent or looped over may be there to release its items as well as to read them.
            Effect.Borrow or Effect.Pack or Effect.Consume when IsElement => Effect.Entrust,
            Effect.Borrow => Effect.Pack,
            Effect.Consume => Effect.Give,
            _ => effect,
        };
    }
}
