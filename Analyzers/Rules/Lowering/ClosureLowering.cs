using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Lowers the making of a delegate. What it does with the variables that it captures comes from its summary.</summary>
internal sealed class ClosureLowering(FunctionBuilder builder)
{
    // A delegate that ends a variable ends whatever is put there later, too.
    private readonly HashSet<ISymbol> _surrendered = new(SymbolEqualityComparer.Default);

    public bool MayEndLater(ISymbol variable) => _surrendered.Contains(variable);

    public Dictionary<string, Slot> VariablesSeenBy(IMethodSymbol closure)
    {
        var seen = new Dictionary<string, Slot>();
        foreach (IOperation mention in FirstMentionsIn(closure))
        {
            if (builder.OwnVariable(mention) is { } slot) seen[Field.Of(mention.Named()!, builder.Types).Key] = slot;
        }

        bool isTangled = builder.Calls.InferredFor(closure)?.EventsOf(AccessPath.Captured).HasFlag(Events.Escaped) == true;
        if (isTangled) EscapeVariablesOf(closure);
        return seen;
    }

    public void EscapeVariablesOf(IMethodSymbol closure)
    {
        foreach (IOperation mention in FirstMentionsIn(closure)) builder.Escape(builder.Places.Variable(mention));
    }

    public Slot Create(IOperation operation)
    {
        if (operation is IMethodReferenceOperation { Method.MethodKind: not MethodKind.LocalFunction } group)
        {
            builder.Escape(builder.Expressions.Evaluate(group.Instance));
            return builder.Constant(Value.Present);
        }

        IMethodSymbol function = (operation as IFlowAnonymousFunctionOperation)?.Symbol ?? ((IMethodReferenceOperation)operation).Method;
        MethodSummary summary = SummaryOf(operation) ?? SummaryProvider.Tangled(function);
        bool isTangled = summary.EventsOf(AccessPath.Captured).HasFlag(Events.Escaped);
        if (!summary.OnlyReads(AccessPath.This)) builder.Escape(builder.This);
        ProgramPoint origin = builder.At(operation.Syntax);
        Slot closure = builder.Compute("closure", state => state.Create(Protocol.Closure, origin, Status.Foreign)?.Value ?? Value.Present);
        foreach (IOperation mention in FirstMentionsIn(function).Where(mention => builder.Types.CanCarry(mention.Type)))
        {
            AccessPath path = AccessPath.Captured.Append(Field.Of(mention.Named()!, builder.Types));
            (Slot slot, ProgramPoint point) = (builder.Places.Variable(mention), builder.At(mention));
            if (summary.EventsOf(path).HasFlag(Events.Read)) builder.Use(slot, point);
            if (summary.Uses(path))
            {
                builder.Do("capture", state => Capture(state, state[closure], state[slot], point), closure, slot);
            }

            if (!isTangled && summary.OnlyReads(path)) continue;
            builder.Escape(slot);
            _surrendered.Add(mention.Named()!);
        }

        return closure;
    }

    /// <summary>A query or a <c>ForEach</c> shows the items of a collection to its delegates, which may end them or pass them on.</summary>
    public void ShowItemsToDelegates(IMethodSymbol callee, Operand?[] operands)
    {
        if (!callee.ContainingType.IsFramework()) return;
        bool onlyRead = operands.Skip(1)
            .All(operand => operand?.Source.Type?.TypeKind != TypeKind.Delegate || OnlyReadsParameters(operand.Source));
        if (onlyRead) return;
        foreach (Operand collection in operands.OfType<Operand>()
            .Where(operand => builder.Types.CategoryOf(builder.Source(operand.Source).Type).IsContainer()))
        {
            builder.Drain(collection.Slot);
        }
    }

    /// <summary>
    /// A query runs its delegates when it is enumerated, so until then it is a view of what they captured.
    /// One that yields tracked items stands for those instead.
    /// </summary>
    public Slot ViewCapturedByQuery(Operand?[] operands)
    {
        if (operands.ElementAtOrDefault(1) is not { } source || builder.Types.HoldsBuffers(source.Source.Type)) return Slot.None;
        Slot[] delegates = [.. operands.OfType<Operand>()
            .Where(operand => operand.Source.Type?.TypeKind == TypeKind.Delegate)
            .Select(operand => operand.Slot)];
        if (delegates.Length == 0) return Slot.None;
        return builder.Compute("captured view", state =>
        {
            if (state.Contents(state[source.Slot]).Count > 1) return default;
            return delegates.SelectMany(slot => state.Contents(state[slot])).FirstOrDefault(part => IsViewOfBytes(state, part));
        }, [source.Slot, .. delegates]);
    }

    /// <summary>Makes a query the view that its delegates captured, if they did.</summary>
    public void KeepCaptured(Slot query, Slot view)
    {
        if (view != Slot.None) builder.Do("keep captured", state => state[query] = state[view].Refers ? state[view] : state[query], view);
    }

    private static bool IsViewOfBytes(State state, Value value) =>
        value.Kind == ValueKind.View && (state.Behind(value)!.Protocol != Protocol.None || state.Objects[value.Id].Type.IsView);

    private static void Capture(State state, Value closure, Value captured, ProgramPoint point)
    {
        if (closure.Kind != ValueKind.Object) return;
        foreach (Value part in state.Contents(captured))
        {
            if (!state.IsLocal(part.Id)) state.AddItem(closure, part.View, point);
        }
    }

    private bool OnlyReadsParameters(IOperation argument) =>
        builder.Source(argument) is IDelegateCreationOperation { Target: IFlowAnonymousFunctionOperation lambda }
            && SummaryOf(lambda) is { } summary
        && lambda.Symbol.Parameters.All(parameter => summary.OnlyReads(AccessPath.Parameter(parameter)));

    private MethodSummary? SummaryOf(IOperation closure) => closure is IFlowAnonymousFunctionOperation lambda
        ? builder.Member.Inferred.OfLambda(builder.Graph, lambda)
        : builder.Calls.InferredFor(((IMethodReferenceOperation)closure).Method);

    // Only the variables that belong to this function or to one around it.
    private IEnumerable<IOperation> FirstMentionsIn(IMethodSymbol closure) => builder.Member.Variables.MentionsIn(closure)
        .Where(mention => IsOuter(mention.Named()!))
        .GroupBy(mention => mention.Named()!, SymbolEqualityComparer.Default)
        .Select(mentions => mentions.First());

    private bool IsOuter(ISymbol variable)
    {
        for (ISymbol? function = builder.Method
            ?? builder.Member.Owner; function is not (null or ITypeSymbol); function = function.ContainingSymbol)
        {
            if (variable.ContainingSymbol.Is(function)) return true;
        }

        return builder.Slots.Variable(variable) is not null;
    }
}
