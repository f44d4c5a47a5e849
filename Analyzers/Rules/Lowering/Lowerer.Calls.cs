using System.Collections.Immutable;
using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;

namespace AllocGen.Analyzers.Lowering;

// A call, in the order in which things happen: arguments are lent or consumed, it may throw, and then it takes what it keeps and gives its results.
internal sealed partial class Lowerer
{
    private Slot Call(IOperation call, IMethodSymbol callee, ImmutableArray<IArgumentOperation> arguments)
    {
        var api = ApiTable.Of(callee);
        var instance = (call as IInvocationOperation)?.Instance;
        if (api.Verb == Verb.HasValue && instance is not null) return HasValue(instance);
        var receiver = Evaluate(instance);
        var inputs = Inputs(call, api, arguments);
        var first = inputs.Count > 0 ? inputs[0].Part.Slot : Slot.None;
        if (api.Verb == Verb.Forward && callee.IsExtensionMethod) return first;
        if (api.Verb == Verb.Forward && arguments.Length > 0 && instance?.Type.IsNullable() == true) api = api with { Verb = Verb.Obscure };

        var viewed = ViewedBy(call, callee, instance, receiver, inputs);
        var container = ContainerOf(call.Receiver());
        if (api.Verb is Verb.Forward or (>= Verb.Take and <= Verb.Drain) && call.Receiver()?.Unconverted().Type.ContainsReferences() == true) Reclaim(call.Receiver());
        foreach (var input in inputs) Before(input, api, isViewed: viewed is not null, container);
        if (callee.MethodKind == MethodKind.LocalFunction) RunClosure(callee, call, outlivesCall: false);
        MayThrow(call, callee, api, inputs);
        if (api.Verb == Verb.CheckToken) StopIfCancelled(instance);
        if (instance?.Type?.IsReferenceType == true && OwnVariable(instance) is { } called) Emit(new NotNullStep(called));

        var result = Member(call, api.Verb, instance, receiver, first);
        if (api.Failures != Failures.None && (!callee.ContainingType.IsFramework() || call.ChildOperations.Any(IsDelegate))) Emit(new ForgetStep(slots.Replaceable));
        var outcome = HasOutcome(call, arguments, inputs) ? Emit(new ChooseStep(slots.Temporary())) : null;
        foreach (var input in inputs) After(input, outcome, container);
        foreach (var argument in arguments)
        {
            if (argument.Parameter?.RefKind == RefKind.Out) Output(call, api.Verb, receiver, argument, outcome);
            else if (argument.Parameter?.RefKind == RefKind.Ref) Exchange(argument);
        }

        return result ?? outcome ?? (viewed is null ? Result(call, callee, inputs) : Emit(new ViewStep(slots.Temporary(), viewed)));
    }

    private static bool IsDelegate(IOperation operand) => ((operand as IArgumentOperation)?.Value ?? operand).Type?.TypeKind == TypeKind.Delegate;

    private static bool HasOutcome(IOperation call, ImmutableArray<IArgumentOperation> arguments, List<Input> inputs) =>
        (call.Type.Delivered() ?? call.Type).IsBoolean()
        && (inputs.Exists(input => input.Transfer.When is not null)
            || arguments.Any(argument => argument.Parameter is { RefKind: RefKind.Out } output && output.Type.ValueFamily().IsOwnable()));

    // The framework's views of a view, such as Slice, Cast or a reader, show the same memory.
    private static Slot? ViewedBy(IOperation call, IMethodSymbol callee, IOperation? instance, Slot receiver, List<Input> inputs)
    {
        if ((call.Type.FamilyOf() != Family.View && !ReturnsByRef(call)) || call.Type.IsReference() || !callee.ContainingType.IsFramework()) return null;
        return instance?.Type.FamilyOf() == Family.View ? receiver : inputs.Find(input => input.Parameter.Type.FamilyOf() == Family.View)?.Part.Slot;
    }

    private void MayThrow(IOperation call, IMethodSymbol callee, Api api, List<Input> inputs)
    {
        if (api.Verb == Verb.Halt || callee.NeverReturns())
        {
            if (api.Verb != Verb.Halt) Emit(new ThrowStep(At(call.Syntax), new(Failures.None)));
            Emit(new StopStep());
            return;
        }

        var failures = api.Failures;
        if (failures == Failures.None || call is IObjectCreationOperation { Type.Name: var name } && name.EndsWith("Exception", StringComparison.Ordinal)) return;
        var canWait = call.Type.FamilyOf() == Family.Task || callee.MethodKind == MethodKind.DelegateInvoke || callee.ContainingType?.Name == nameof(CancellationToken)
            || call.ChildOperations.Any(operand => operand is IArgumentOperation { ArgumentKind: ArgumentKind.Explicit, Parameter.Type.Name: nameof(CancellationToken) });
        if (canWait) failures |= Failures.Wait;
        var refused = inputs.FindAll(input => input.Transfer.Effect is Effect.Give or Effect.Send).ConvertAll(input => input.Part.Slot);
        Emit(new ThrowStep(At(call.Syntax), new(failures), [.. refused]));
    }

    private Slot Result(IOperation call, IMethodSymbol callee, List<Input> inputs)
    {
        if (call is IObjectCreationOperation)
        {
            return Shape.Of(call.Type) is { Kind: Kind.Arena } arena
                ? Emit(new CreateStep(slots.Temporary(), At(call.Syntax), arena with { IsCertain = true }))
                : Set(call.Type?.IsReferenceType == true ? Value.NotNull : call.Type.CanCarry() ? Value.Null : default);
        }

        if (Results.IsBuiltInArena(callee) && inputs.Find(input => input.Parameter.Type.FamilyOf() == Family.Arena) is { } builder)
        {
            return Emit(new PushStep(slots.Temporary(), builder.Part.Slot, At(call.Syntax), Kind.Allocation));
        }

        if (call.Type.Delivered().ValueFamily().IsOwnable()) return Set(Value.Of((int)Results.Of(callee)));
        if (Shape.Of(call.Type) is null) return Slot.None;
        var isDiscarded = call.Parent is IExpressionStatementOperation or ISimpleAssignmentOperation { Target: IDiscardOperation };
        return Produce(call, isDiscarded && RemovesPeeked(call) ? Provenance.Foreign : Results.Of(callee));
    }

    private bool RemovesPeeked(IOperation call) =>
        call is IInvocationOperation { TargetMethod: var callee } && ApiTable.Of(callee).Verb is Verb.Take or Verb.Receive
        && ContainerOf(call.Receiver()) is { } container && body.SettlesItemsOf(container, call.Syntax);

    private void Output(IOperation call, Verb verb, Slot receiver, IArgumentOperation argument, Slot? outcome)
    {
        var value = Slot.None;
        if (Shape.Of(argument.Parameter!.Type) is { } shape)
        {
            var isDiscarded = argument.Value is IDiscardOperation;
            var site = At(isDiscarded ? call.Syntax : argument.Value.Syntax);
            value = slots.Temporary();
            Step create = verb is Verb.MapRead or Verb.MapWrite or Verb.MapReadWrite
                ? new MapStep(value, receiver, site, AccessOf(verb))
                : new CreateStep(value, site, isDiscarded && RemovesPeeked(call) ? shape : shape.From(Results.Of(argument.Parameter)));
            Emit(outcome is null ? create : new WhenStep(outcome, true, create));
            if (outcome is not null) Emit(new WhenStep(outcome, false, new SetStep(value, Value.Null)));
            if (outcome is not null && verb is Verb.MapWrite or Verb.MapReadWrite) Emit(new WhenStep(outcome, true, new SoleStep(receiver)));
        }

        Store(argument.Value, new(value, argument.Value), call.Syntax);
    }

    private void Exchange(IArgumentOperation argument)
    {
        var (parameter, target) = (argument.Parameter!, Resolve(argument.Value));
        if (!parameter.Type.CanCarry() || slots.Variable(target.Named()) is not { } variable)
        {
            Modify(target, null, direction: 0);
            return;
        }

        var value = Slot.None;
        if (parameter.Type.IsReference() && parameter.OriginalDefinition.Type.IsReference() && !parameter.IsConsumed() && !Declarations.Clears(parameter))
        {
            var site = At(argument.Value.Syntax);
            Emit(new UseStep(variable, site));
            if (parameter.IsWritable()) Emit(new WriteStep(variable, site));
            value = Emit(new ReplaceStep(slots.Temporary(), variable, site, Shape.Of(parameter.Type)!));
        }
        else
        {
            Apply(new(variable, target), parameter.Type.ValueFamily().IsOwnable() ? Effect.Lose : Effect.Entrust);
        }

        Store(target, new(value, target), argument.Syntax);
    }
}
