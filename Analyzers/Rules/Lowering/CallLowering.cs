using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>An evaluated operand of a call.</summary>
internal sealed record Operand(IOperation Source, Slot Slot, IParameterSymbol? Parameter);

/// <summary>Lowers a call of a method, accessor or operator: evaluates its operands, and applies the callee's summary to them.</summary>
internal sealed class CallLowering(FunctionBuilder builder)
{
    private SummaryProvider Summaries => builder.Member.Summaries;

    private KnownTypes Types => builder.Types;

    public Slot Invoke(IInvocationOperation call)
    {
        if (call.TargetMethod.MethodKind == MethodKind.Constructor) return builder.Constructors.Chain(call);
        if (call.TargetMethod.Name == "<Clone>$" && call.Instance is { } record)
        {
            return builder.Constructors.Copy(builder.Expressions.Evaluate(record), record);
        }

        if (builder.Arithmetic.TryHasFlag(call) is { } hasFlag) return hasFlag;
        IMethodSymbol callee = call.TargetMethod.Dispatched(call.Instance is null ? null : builder.Source(call.Instance).Type);
        return TryDisposeThroughBase(call, callee) ?? Call(call, callee, call.Instance, call.Arguments, null);
    }

    public Slot Get(IPropertyReferenceOperation access) =>
        access.Property.GetMethod is { } getter ? Call(access, getter, access.Instance, access.Arguments, null) : Slot.None;

    public void Set(IPropertyReferenceOperation access, Slot value, IOperation source)
    {
        IMethodSymbol setter = access.Property.SetMethod!;
        Call(access, setter, access.Instance, access.Arguments, new(source, value, setter.Parameters.LastOrDefault()));
    }

    public Slot Operator(IOperation call, IMethodSymbol method, IOperation operand)
    {
        Operand?[] operands = [null, new(operand, builder.Expressions.ValueToKeep(operand), method.Parameters.FirstOrDefault())];
        if (InferredFor(method) is null && operand.Type is not { IsRefLikeType: true }) builder.Escape(operands[1]!.Slot);
        return builder.Expressions.Adopt(
            Apply(call, method, InferredFor(method) ?? Summaries.BySignature(method), operands), call.Type, call.Syntax);
    }

    public MethodSummary? InferredFor(IMethodSymbol callee) =>
        !Summaries.CanInfer(callee) ? null
        : callee.MethodKind == MethodKind.LocalFunction ? builder.Member.Inferred.OfLocalFunction(builder.Graph, callee.OriginalDefinition)
        : builder.Member.Inferred.Of(callee.Definition());

    /// <summary>
    /// Evaluates the arguments in the order written, and returns them in the order declared, after a place for the receiver.
    /// </summary>
    public Operand?[] Evaluate(IMethodSymbol callee, ImmutableArray<IArgumentOperation> arguments)
    {
        var operands = new Operand?[callee.Parameters.Length + 1];
        foreach (IArgumentOperation argument in arguments)
        {
            Slot slot = Evaluate(argument);
            if (argument.Parameter is { Ordinal: >= 0 } parameter && parameter.Ordinal + 1 < operands.Length)
            {
                operands[parameter.Ordinal + 1] = new(argument.Value, slot, parameter);
            }
            else
            {
                builder.Escape(slot);
            }
        }

        return operands;
    }

    /// <summary>Gives the body of a callee what its attributes promise it: for a consumed argument, a reference of its own.</summary>
    public List<Slot> HonourAttributes(Operand?[] operands)
    {
        var consumed = new List<Slot>();
        for (int i = 1; i < operands.Length; i++)
        {
            if (operands[i] is not { Parameter: { RefKind: not RefKind.Out } parameter } operand) continue;
            (OwnershipMarks marks, Slot slot) = (parameter.Marks(), operand.Slot);
            if (marks == OwnershipMarks.None) continue;
            ProgramPoint point = builder.At(operand.Source);
            if (marks.HasAny(OwnershipMarks.Writable))
            {
                builder.Do("write", state => builder.Checkers.Sharing.Write(state, state[slot], point), slot);
            }

            if (!marks.HasAny(OwnershipMarks.Consumes) || parameter.RefKind == RefKind.Ref) continue;
            consumed.Add(builder.Compute("consume", state => Consume(state, state[slot], point), slot));
            operands[i] = operand with { Slot = consumed[consumed.Count - 1] };
        }

        return consumed;
    }

    /// <summary>What the callee did not keep of a consumed argument is its own leak, and not the caller's.</summary>
    public void Disown(List<Slot> consumed)
    {
        foreach (Slot slot in consumed)
        {
            builder.Do("disown", state =>
            {
                Value given = state[slot];
                bool isKept = state.Bindings.Exists(binding => binding.Slot != slot && binding.Value == given);
                if (!isKept && state.Held(given) is { Status: Status.Owned } owned) state.Put(owned.Become(Status.Consumed, owned.Origin));
            }, slot);
        }
    }

    /// <summary>
    /// Emits the instruction that applies a summary, and stores what it leaves in arguments that are passed by reference.
    /// </summary>
    public Slot Apply(IOperation call, IMethodSymbol? callee, MethodSummary summary, Operand?[] operands)
    {
        if (operands is [_, { } first, ..] && !summary.IsInferred) builder.Expressions.EscapeItemsBehind(call.Type, first.Slot);
        var arguments = new CallArgument?[operands.Length];
        for (int i = 0; i < operands.Length; i++)
        {
            if (operands[i] is { } operand) arguments[i] = ArgumentFor(call, summary, operand, i);
        }

        var site = new CallSite(summary, builder.At(call.Syntax, isInCallee: summary.IsInferred), arguments, builder.Slots.Temporary())
        {
            Captured = callee?.MethodKind == MethodKind.LocalFunction ? builder.Closures.VariablesSeenBy(callee) : null,
            IsAwaited = summary.IsAsync && User(call) is IAwaitOperation or IPropertyReferenceOperation { Property.Name: "Result" },
            IsKept = summary.IsAsync && User(call) is IArgumentOperation or ISimpleAssignmentOperation { Target: not IDiscardOperation },
            EndsIteration = callee?.ContainingType?.Name == nameof(Enumerable) && !call.Type.IsSequence() && operands.Length == 2,
            IsLazyQuery = IsLazyQuery(call, callee),
            RentsFromAllocGen = callee?.Name == "Rent" && RentsFromAllocGen(operands[0]?.Source),
        };
        Slot[] sources = Array.ConvertAll(arguments, argument => argument?.Slot ?? Slot.None);
        if (site.Captured is not null) sources = [.. sources, .. site.Captured.Values];
        builder.Block.Instructions.Add(new($"call {callee?.Name}", site.Result, sources, state => Run(site, state)));

        for (int i = 0; i < arguments.Length; i++)
        {
            if (arguments[i] is not { } argument || argument.Output == Slot.None) continue;
            IOperation target = i == 0 ? builder.Source(operands[i]!.Source) : operands[i]!.Source;
            builder.Places.Store(target, builder.Expressions.Adopt(argument.Output, target.Type, target.Syntax), target, call.Syntax);
        }

        return site.Result;
    }

    private static bool IsLazyQuery(IOperation call, IMethodSymbol? callee) =>
        callee?.ContainingType?.Name == nameof(Enumerable) && call.Type.IsSequence();

    // The expression that does something with the task of a call, past the calls that only configure it.
    private IOperation? User(IOperation call)
    {
        while (call.Parent is IConversionOperation
            || (call.Parent is IInvocationOperation outer && Summaries.ApiOf(outer.TargetMethod).Effect >= CallEffect.Forward))
        {
            call = call.Parent;
        }

        return call.Parent;
    }

    private void Run(CallSite site, State state)
    {
        foreach (CallArgument? argument in site.Arguments)
        {
            if (argument is not null) state[argument.Output] = state[argument.Slot];
        }

        new CallApplier(builder.Checkers, site, state).Run();
    }

    private Value Consume(State state, Value value, ProgramPoint point)
    {
        if (state.Held(value)?.Protocol is Protocol.Reference or Protocol.Map or Protocol.Owner)
        {
            return builder.Checkers.Lifetime.Succeed(state, value, Ending.Consume, keepsBuffer: true, point);
        }

        state.Escape(value);
        return default;
    }

    // Disposing a stream of the user's runs its Dispose(true), and whatever else it overrides.
    private Slot? TryDisposeThroughBase(IInvocationOperation call, IMethodSymbol callee)
    {
        if (call.Instance is not { Syntax: not BaseExpressionSyntax } instance || !callee.ContainingType.IsFramework()
            || Summaries.ApiOf(callee).Effect != CallEffect.Dispose || !call.Arguments.IsEmpty
            || builder.Source(instance).Type.OverrideOfDispose() is not { } dispose || InferredFor(dispose) is not { } summary)
        {
            return null;
        }

        Slot receiver = builder.Expressions.Evaluate(instance);
        ProgramPoint point = builder.At(call.Syntax, instance.Syntax);
        builder.Do("close", state => builder.Checkers.Lifetime.EndViewsOfHolder(state, state[receiver], point), receiver);
        Apply(call, dispose, summary, [new(instance, receiver, null), new(call, builder.Constant(Value.Of(true)), dispose.Parameters[0])]);
        builder.Escape(receiver);
        return Slot.None;
    }

    private Slot Call(
        IOperation call, IMethodSymbol callee, IOperation? instance, ImmutableArray<IArgumentOperation> arguments, Operand? assigned)
    {
        KnownApi api = Summaries.ApiOf(callee);
        if (api.Effect == CallEffect.HasValue && instance is not null) return builder.Conditions.IsNotNull(instance);
        if (callee.Name == nameof(ReferenceEquals) && arguments.Length == 2)
        {
            return builder.Conditions.AreSame(arguments[0].Value, arguments[1].Value);
        }

        Slot receiver = builder.Expressions.Evaluate(instance);
        MethodSummary? inferred = InferredFor(callee);
        if (inferred is null && call.IsPartOfForEach() && builder.Protocols.TryIterate(call, callee, receiver) is { } iterated)
        {
            return iterated;
        }

        Operand?[] operands = Evaluate(callee, arguments);
        if (assigned is not null) operands[operands.Length - 1] = assigned;
        if (instance is not null && !IsFrameworkBase(instance, callee)) operands[0] = new(instance, receiver, null);
        else if (callee.MethodKind == MethodKind.LocalFunction) operands[0] = new(call, builder.This, null);
        if (inferred is null && callee.MethodKind == MethodKind.LocalFunction) builder.Closures.EscapeVariablesOf(callee);
        if (inferred is null && IsUncheckedRental(callee, api, instance)) return Slot.None;

        // An override may do more than the body that is known.
        if (inferred is not null && callee.CanBeOverridden() && instance?.Syntax is not BaseExpressionSyntax) builder.Escape(receiver);

        Slot result = ApplyWithSideEffects(call, callee, inferred, operands);
        result = ApplyProtocol(call, api.Effect, operands, result);
        return assigned is not null || api.Effect > CallEffect.Forward ? result : builder.Expressions.Adopt(result, call.Type, call.Syntax);
    }

    // What .NET's own pools rent out is followed only if the project asks for that.
    private bool IsUncheckedRental(IMethodSymbol callee, KnownApi api, IOperation? pool) =>
        callee.Name == "Rent" && api.Effect == CallEffect.Rent && !Types.ChecksArrayPool && !RentsFromAllocGen(pool);

    /// <summary>Applies the callee's summary, and what a call does that no summary says.</summary>
    private Slot ApplyWithSideEffects(IOperation call, IMethodSymbol callee, MethodSummary? inferred, Operand?[] operands)
    {
        // These steps need the arguments as they are before the call.
        builder.WholeArrays.Check(callee, operands);
        builder.Closures.ShowItemsToDelegates(callee, operands);
        if (KnownApis.CopiesItems(callee)) PassOnItems(operands);
        List<Slot> consumed = inferred is null ? [] : HonourAttributes(operands);
        Slot captured = IsLazyQuery(call, callee) ? builder.Closures.ViewCapturedByQuery(operands) : Slot.None;

        Slot result = Apply(call, callee, inferred ?? Summaries.BySignature(callee), operands);

        builder.Closures.KeepCaptured(result, captured);
        Disown(consumed);
        StopIfCheckFails(operands, inferred);
        ForgetWhatItMayChange(call, callee, inferred is not null);
        return result;
    }

    /// <summary>Adds the steps of a known API that has its own, and returns the call's result after them.</summary>
    private Slot ApplyProtocol(IOperation call, CallEffect effect, Operand?[] operands, Slot result)
    {
        if (effect is CallEffect.Copy or CallEffect.GetArray or CallEffect.Resize)
        {
            result = builder.Protocols.LowerForArray(call, effect, operands, result);
        }

        return effect >= CallEffect.Forward ? builder.Protocols.Lower(call, effect, operands, result) : result;
    }

    private void PassOnItems(Operand?[] operands)
    {
        foreach (Operand collection in operands.OfType<Operand>())
        {
            ITypeSymbol? type = builder.Source(collection.Source).Type;
            if (Types.CategoryOf(type).IsContainer() && Types.HoldsBuffers(type)) builder.Drain(collection.Slot);
        }
    }

    private Slot Evaluate(IArgumentOperation argument)
    {
        IOperation value = argument.Value;
        return argument.Parameter switch
        {
            { RefKind: RefKind.Out } => Slot.None,
            { RefKind: not RefKind.None } => builder.Expressions.Referent(builder.Resolve(value)),
            { } parameter when value.Type.IsBoolean() && parameter.ThrowsWhen() is null && !Types.IsInSource(parameter) =>
                builder.Expressions.Evaluate(value),
            _ => builder.Expressions.ValueToKeep(value),
        };
    }

    private CallArgument ArgumentFor(IOperation call, MethodSummary summary, Operand operand, int position)
    {
        IOperation source = operand.Source;
        bool isReceiver = position == 0 && source != call;
        SyntaxNode place = isReceiver ? call.Syntax : source.Syntax;
        ProgramPoint point = isReceiver
            ? builder.At(place, source.Syntax, builder.IsStorage(source), summary.IsInferred)
            : builder.At(source, summary.IsInferred);
        var argument = new CallArgument(operand.Slot, point, builder.At(place, source.Syntax, isInStorage: true, isInCallee: true))
        {
            IsSpan = source.Type is { IsRefLikeType: true } type && !Types.HoldsBuffers(type),
            CallPoint = builder.At(call.Syntax, source.Syntax, builder.IsStorage(source)),
        };

        AccessPath path = AccessPath.Argument(position);
        bool isAssignable = position == 0
            ? IsAssignableStruct(builder.Source(source))
            : operand.Parameter?.RefKind is RefKind.Out or RefKind.Ref;
        if (!isAssignable
            || (operand.Parameter?.RefKind != RefKind.Out && !summary.Outcomes.Any(outcome => outcome.Stores.ContainsKey(path))))
        {
            return argument;
        }

        SyntaxNode output = source is IDiscardOperation || isReceiver ? call.Syntax : source.Syntax;
        return argument with { Output = builder.Slots.Temporary(), OutputPoint = builder.At(output) };
    }

    private static bool IsAssignableStruct(IOperation receiver) =>
        receiver is { Type.IsValueType: true }
            and (ILocalReferenceOperation or IParameterReferenceOperation or IFieldReferenceOperation or IInstanceReferenceOperation);

    // A base class of .NET's cannot reach the fields of the class that calls it.
    private static bool IsFrameworkBase(IOperation instance, IMethodSymbol callee) =>
        instance.Syntax is BaseExpressionSyntax && callee.ContainingType.IsFramework();

    // A pool is not followed to where it was made. In a type that adapts one of AllocGen's, any but the shared one is taken for that.
    private bool RentsFromAllocGen(IOperation? pool) =>
        pool is not null && Types.CategoryOf(pool.Type) == TypeCategory.MemoryPool && builder.Source(pool).Named()?.Name != "Shared"
        && (pool.Syntax.FirstAncestorOrSelf<TypeDeclarationSyntax>() ?? pool.Syntax.SyntaxTree.GetRoot())
            .DescendantTokens()
            .Any(token => token.ValueText == "AsMemoryPool");

    private void StopIfCheckFails(Operand?[] operands, MethodSummary? inferred)
    {
        foreach (Operand? operand in operands)
        {
            if (operand?.Parameter is not { } parameter) continue;
            if (inferred?.EventsOf(AccessPath.Parameter(parameter)).HasFlag(Events.Checked) == true)
            {
                builder.Conditions.StopIfCancelled(operand.Source);
            }

            if (parameter.ThrowsWhen() is not { } fatal) continue;
            builder.Do("assume", state => state.IsStopped = state[operand.Slot].Truth == fatal, operand.Slot);
        }
    }

    private void ForgetWhatItMayChange(IOperation call, IMethodSymbol callee, bool isInferred)
    {
        if (callee.MethodKind == MethodKind.PropertyGet) return;
        CallEffect effect = Summaries.ApiOf(callee).Effect;
        if (effect is not (CallEffect.Inspect or CallEffect.Peek or CallEffect.Forward)
            && call.Receiver() is { } receiver && !IsImmutable(receiver.Type))
        {
            if (builder.Source(receiver).Named() is { } changed) builder.Forget(builder.Slots.DependentsOf(changed));
        }

        if (Types.CategoryOf(callee.ContainingType) == TypeCategory.Threading && effect != CallEffect.CheckToken)
        {
            builder.Protocols.LetTimePass();
        }

        bool runsUsersCode = callee.MethodKind == MethodKind.DelegateInvoke
            || callee.Parameters.Any(parameter => parameter.Type.TypeKind == TypeKind.Delegate)
            || (effect == CallEffect.Default && !callee.ContainingType.IsFramework());
        if (isInferred) builder.Forget(builder.Slots.Assigned);
        else if (runsUsersCode) builder.Protocols.LetOtherCodeRun();
    }

    private bool IsImmutable(ITypeSymbol? type) =>
        type is { SpecialType: not SpecialType.None } or IArrayTypeSymbol or { Name: nameof(CancellationToken) }
            || (type is { IsReadOnly: true } && !Types.IsReference(type));
}
