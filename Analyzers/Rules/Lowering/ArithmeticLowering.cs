using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>
/// Lowers integer arithmetic.
/// A comparison or assignment is first brought to a sum of terms and a constant, so that its spelling does not matter.
/// Each sum has a range of its own, which moves with its counters. That is enough to tell a loop's first and last iterations.
/// </summary>
internal sealed class ArithmeticLowering(FunctionBuilder builder)
{
    private const int MaxDepth = 6;

    public Slot Compare(IOperation left, BinaryOperatorKind relation, IOperation right)
    {
        var sum = new Sum();
        Read(sum, left, 1, 0);
        Read(sum, right, -1, 0);
        List<(Slot Slot, int Sign, IOperation Source)> terms = [.. sum.Terms.OrderBy(term => term.Slot.Index)];
        int sign = terms.Count == 0 ? 1 : terms[0].Sign;
        long bound = -sum.Constant * sign;
        if (bound is <= Value.Least + 1 or >= int.MaxValue - 1 || terms.Exists(term => term.Slot == Slot.None))
        {
            builder.Doubts.Before(Slot.None, left, right);
            return Slot.None;
        }

        Value range = ConditionLowering.RangeFor(sign > 0 ? relation : ConditionLowering.Mirrored(relation), (int)bound);
        return terms switch
        {
            [] => builder.Constant(Value.Of(range.Covers(Value.Of(0)))),
            [{ } only] => builder.Conditions.Test(only.Slot, range, only.Source),
            _ => Relate(terms.ConvertAll(term => (term.Slot, term.Sign * sign)), range, terms),
        };
    }

    /// <summary>Lowers the assignment of a sum to a variable, or returns null if it is not one.</summary>
    public Slot? TryAssign(IOperation target, IOperation value)
    {
        if (!target.Type.IsInteger() || builder.OwnVariable(target) is null || value.ConstantValue.HasValue) return null;
        if (builder.Source(value) is not (IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract }
            or IPropertyReferenceOperation))
        {
            return null;
        }

        var sum = new Sum();
        Read(sum, value, 1, 0);
        return Assign(target, sum);
    }

    public Slot Compound(ICompoundAssignmentOperation compound)
    {
        IOperation target = builder.Resolve(compound.Target);
        BinaryOperatorKind kind = compound.OperatorKind;
        Slot? variable = compound.OperatorMethod is null ? builder.OwnVariable(target) : null;
        if (variable is not null && target.Type.IsInteger() && kind is BinaryOperatorKind.Add or BinaryOperatorKind.Subtract)
        {
            var sum = new Sum { Terms = { (variable, 1, target) } };
            Read(sum, compound.Value, kind == BinaryOperatorKind.Add ? 1 : -1, 0);
            return Assign(target, sum);
        }

        Slot value = variable is null ? builder.Expressions.Evaluate(compound.Value)
            : target.Type.IsBoolean()
            ? builder.Conditions.Combine(kind, builder.Conditions.Lower(target), builder.Conditions.Lower(compound.Value))
            : Apply(kind, target.Type, variable, builder.Expressions.Evaluate(compound.Value));
        if (variable is null && compound.Value.Type?.TypeKind == TypeKind.Delegate) builder.Escape(value);
        return builder.Places.Store(target, variable is null ? Slot.None : value, compound, compound.Syntax);
    }

    public Slot Step(IIncrementOrDecrementOperation step)
    {
        IOperation target = builder.Resolve(step.Target);
        if (builder.OwnVariable(target) is not { } counter || !target.Type.IsInteger())
        {
            return target.Type.IsAddress()
                ? builder.Expressions.Evaluate(target)
                : builder.Places.Store(target, Slot.None, step, step.Syntax);
        }

        Assign(target, new Sum { Terms = { (counter, 1, target) }, Constant = step.Kind == OperationKind.Increment ? 1 : -1 });
        return step.IsPostfix ? Slot.None : counter;
    }

    public Slot Binary(IBinaryOperation binary)
    {
        if (binary.Type.IsBoolean() && binary.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals
            && builder.Types.HoldsBuffers(binary.LeftOperand.Type))
        {
            return builder.Conditions.Lower(binary);
        }

        // A long sum is taken in a loop, since it can be deeper than the stack.
        var rights = new Stack<IBinaryOperation>();
        IOperation left = binary;
        while (left is IBinaryOperation { ConstantValue.HasValue: false } link
            && (link == binary || link.OperatorKind == BinaryOperatorKind.Add))
        {
            rights.Push(link);
            left = link.LeftOperand;
        }

        Slot slot = builder.Expressions.Evaluate(left);
        foreach (IBinaryOperation link in rights)
        {
            Slot right = builder.Expressions.Evaluate(link.RightOperand);
            if (link.OperatorMethod is { } method && !method.ContainingType.IsFramework())
            {
                builder.Escape(slot);
                builder.Escape(right);
            }

            slot = Apply(link.OperatorKind, link.Type, slot, right);
        }

        return slot;
    }

    public Slot? TryHasFlag(IInvocationOperation call)
    {
        if (call.TargetMethod is not { Name: nameof(Enum.HasFlag), ContainingType.SpecialType: SpecialType.System_Enum }
            || call is not { Instance: { } flags, Arguments: [{ } mask] })
        {
            return null;
        }

        return Fold(
            builder.Expressions.Evaluate(flags.Unconverted()),
            builder.Expressions.Evaluate(mask.Value.Unconverted()),
            (bits, wanted) => (bits & wanted) == wanted ? 1 : 0);
    }

    public void StartIteration(IOperation getEnumerator) =>
        builder.Copy(builder.Slots.Flag(getEnumerator.Syntax), builder.Constant(Value.Of(true)));

    /// <summary>
    /// A collection has a first item if its count is not zero. After that the loop is not followed, though its body may count along.
    /// </summary>
    public Slot MoveNext(IOperation call)
    {
        if (call.Syntax.Parent is not CommonForEachStatementSyntax loop || CountOf(loop) is not { } count) return Slot.None;
        Slot isFirst = builder.Slots.Flag(call.Syntax);
        List<(Slot Sum, int Sign)> comparisons = builder.Slots.SumsOf(count);
        builder.Doubts.Before(_ => comparisons.Count > 0);
        return builder.Fork("move next", (state, result) =>
        {
            bool wasFirst = state[isFirst].Truth == true;
            state[isFirst] = default;
            if (!wasFirst) return;
            state.Split(state.RangeOf(count), Value.Between(1, int.MaxValue), (path, range, hasItem) =>
                (path[count], path[result]) = (range, Value.Of(hasItem)));
        }, isFirst, count);
    }

    private Slot? CountOf(CommonForEachStatementSyntax loop)
    {
        IOperation? collection = builder.Graph.OriginalOperation.SemanticModel?.GetOperation(loop.Expression);
        ITypeSymbol? type = collection?.Type is IArrayTypeSymbol array ? array.BaseType : collection?.Type;
        IPropertySymbol? count = type?.AllInterfaces.Where(_ => type.TypeKind == TypeKind.Interface).Prepend(type)
            .SelectMany(owner => owner.GetMembers("Length").Concat(owner.GetMembers("Count"))).OfType<IPropertySymbol>().FirstOrDefault();
        ExpressionKey key = builder.NewKey();
        return count is not null && key.Append(collection) && key.Append(count) ? builder.Slots.For(key, count.Type) : null;
    }

    private Slot Apply(BinaryOperatorKind kind, ITypeSymbol? type, Slot left, Slot right) => kind switch
    {
        _ when type.IsAddress() => builder.View(left),
        _ when !type.IsInteger() && type?.TypeKind != TypeKind.Enum => Slot.None,
        BinaryOperatorKind.And => Fold(left, right, (first, second) => first & second),
        BinaryOperatorKind.Or => Fold(left, right, (first, second) => first | second),
        BinaryOperatorKind.ExclusiveOr => Fold(left, right, (first, second) => first ^ second),
        _ => Slot.None,
    };

    // Only operations that cannot go on making new numbers are folded, so that every loop settles.
    private Slot Fold(Slot left, Slot right, Func<int, int, int> fold) =>
        left == Slot.None || right == Slot.None ? Slot.None : builder.Compute("fold", state =>
        state.RangeOf(left) is { IsExact: true, IsAbsent: false } first && state.RangeOf(right) is { IsExact: true, IsAbsent: false } second
        && fold(first.Low, second.Low) is >= Value.Least and int result ? Value.Of(result) : default, left, right);

    private void Read(Sum sum, IOperation operation, int sign, int depth)
    {
        while (operation is IConversionOperation { OperatorMethod: null } conversion
            && conversion.Operand.Type.IsInteger() && conversion.Conversion.IsImplicit)
        {
            operation = conversion.Operand;
        }

        if (ConditionLowering.ConstantOf(builder.Resolve(operation)) is { IsAbsent: false } constant)
        {
            sum.Constant += (long)sign * constant.Low;
        }
        else if (depth < MaxDepth
            && operation is IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract } binary
            && binary.OperatorMethod is null && binary.LeftOperand.Type.IsInteger())
        {
            Read(sum, binary.LeftOperand, sign, depth + 1);
            Read(sum, binary.RightOperand, binary.OperatorKind == BinaryOperatorKind.Add ? sign : -sign, depth + 1);
        }
        else if (operation is IIncrementOrDecrementOperation { IsPostfix: true } step && builder.OwnVariable(step.Target) is { } counter)
        {
            Step(step);
            sum.Add(counter, sign, step.Target);
            sum.Constant -= step.Kind == OperationKind.Increment ? sign : -sign;
        }
        else if (depth < MaxDepth && operation is ILocalReferenceOperation local && StableDefinitionOf(local.Local) is { } definition)
        {
            Read(sum, definition, sign, depth + 1);
        }
        else
        {
            sum.Add(builder.Conditions.Subject(operation), sign, operation);
        }
    }

    // A local such as `last = items.Length - 1` is only a name for that.
    private IOperation? StableDefinitionOf(ILocalSymbol local)
    {
        return builder.Slots.Variable(local) is not null
            && builder.Member.Variables.Of(local) is { Writes: 1, Definition: { } definition } && IsStable(definition, 0)
            ? definition
            : null;

        bool IsStable(IOperation part, int depth) => depth < MaxDepth && part switch
        {
            { ConstantValue.HasValue: true } => true,
            IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract } binary =>
                IsStable(binary.LeftOperand, depth + 1) && IsStable(binary.RightOperand, depth + 1),
            IPropertyReferenceOperation { Property.Name: "Length" or "Count", Instance: { } instance } =>
                !builder.Types.CategoryOf(instance.Type).IsOwnable() && IsStable(instance, depth + 1),
            ILocalReferenceOperation or IParameterReferenceOperation =>
                builder.OwnVariable(part) is not null && builder.Member.Variables.Of(part.Named()!) is { Writes: 1, IsMutated: false }
                    && !part.Named().Is(local),
            _ => false,
        };
    }

    private Slot Assign(IOperation target, Sum sum)
    {
        Slot variable = builder.OwnVariable(target)!;
        bool isStep = sum.Terms.RemoveAll(term => term.Slot == variable && term.Sign > 0) > 0;
        List<(Slot Slot, int Sign)> terms = sum.Terms.ConvertAll(term => (term.Slot, term.Sign));
        Value constant = Math.Abs(sum.Constant) < int.MaxValue / 2 ? Value.Of((int)sum.Constant) : Value.Present;
        bool isInLoop = builder.IsInLoop;
        builder.Forget(builder.Slots.DependentsOf(target.Named()!));
        builder.Block.Instructions.Add(new(
            isStep ? "step" : "sum", variable, [.. terms.Select(term => term.Slot), isStep ? variable : Slot.None], state =>
        {
            Value amount =
                terms.Aggregate(constant, (total, term) => total.Plus(Added(state, term.Slot, isStep && term.Sign > 0).Signed(term.Sign)));
            Value range = isStep ? state.RangeOf(variable).Intersect(Value.Present).Plus(amount) : amount;
            state[variable] = isInLoop ? variable.Widen(range) : range;
            foreach ((Slot other, int sign) in builder.Slots.SumsOf(variable))
            {
                Value moved = isStep && state[other].Kind == ValueKind.Range ? state[other].Plus(amount.Signed(sign)) : Value.Present;
                state[other] = isInLoop ? other.Widen(moved) : moved;
            }
        })
        { IsPure = !isStep });
        return variable;
    }

    // What is added to a counter is presumed to be more than nothing, as the code that tests the total presumes.
    private static Value Added(State state, Slot term, bool isPresumedPositive)
    {
        Value range = state.RangeOf(term).Intersect(Value.Present);
        return range.IsEmpty ? Value.Present
            : isPresumedPositive && range is { Low: < 1, High: >= 1 } ? Value.Between(1, range.High)
            : range;
    }

    private Slot Relate(List<(Slot Slot, int Sign)> terms, Value range, List<(Slot Slot, int Sign, IOperation Source)> sources)
    {
        Slot sum = terms.TrueForAll(term => term.Slot.Index > 0) ? builder.Slots.Sum(terms) : builder.Slots.Temporary();
        Slot[] read = [sum, .. terms.Select(term => term.Slot)];
        List<Slot> computed = [.. sources.Where(term => builder.Doubts.IsComputed(term.Source)).Select(term => term.Slot)];
        if (computed.Count > 0)
        {
            builder.Doubts.Before(state => !state.IsKnown(state[sum]) && computed.Exists(slot => !state.IsKnown(state[slot])), read);
        }

        // A counter moves the sum by itself, so the loop that it is in need not forget it.
        bool hasCounter = sources.Exists(term =>
            term.Slot.IsVariable && builder.Member.Variables.Of(builder.Source(term.Source).Named() ?? builder.Member.Owner).Writes > 1)
            || sources.Exists(term => term.Source is IIncrementOrDecrementOperation);
        builder.Conditions.TestsHiddenFlags |= sources.TrueForAll(term => IsChosenByCaller(term.Source));
        if (hasCounter) sum.Distinguish(range);
        else builder.Conditions.NoteTest(sum, range, null);
        foreach ((Slot term, _) in terms.Where(term => term.Slot.IsVolatile)) term.TestedIn.Add(builder.Block.Source.Ordinal);

        return builder.Fork($"relate {range}", (state, result) =>
        {
            Value current = terms.Aggregate(Value.Of(0), (total, term) => total.Plus(Added(state, term.Slot, false).Signed(term.Sign)))
                .Intersect(state.RangeOf(sum));
            state.IsStopped = current.IsEmpty;
            if (current.IsEmpty) return;
            state.Split(current, range, (path, part, isInside) =>
            {
                (path[sum], path[result]) = (part, Value.Of(isInside));
                if (terms.Count != 2) return;
                Narrow(path, terms[0], terms[1], part);
                Narrow(path, terms[1], terms[0], part);
            });
        }, read);
    }

    // A relation between plain arguments works as a flag does: the caller knows the answer.
    private bool IsChosenByCaller(IOperation term)
    {
        term = builder.Source(term);
        while (term is IMemberReferenceOperation { Instance: { } instance }) term = builder.Source(instance);
        return term is IParameterReferenceOperation parameter && !builder.Types.HoldsBuffers(term.Type)
            && !parameter.Parameter.ContainingSymbol.IsPrimaryConstructor();
    }

    private static void Narrow(State state, (Slot Slot, int Sign) term, (Slot Slot, int Sign) other, Value sum)
    {
        Value range = sum.Plus(Added(state, other.Slot, false).Signed(-other.Sign)).Signed(term.Sign).Intersect(state.RangeOf(term.Slot));
        if (range.IsEmpty) state.IsStopped = true;
        else state.Refine(term.Slot, range);
    }

    private sealed class Sum
    {
        public List<(Slot Slot, int Sign, IOperation Source)> Terms { get; } = [];

        public long Constant { get; set; }

        // A term that is there twice cancels out, or else is more than this form can say.
        public void Add(Slot slot, int sign, IOperation source)
        {
            int known = slot == Slot.None ? -1 : Terms.FindIndex(term => term.Slot == slot);
            if (known >= 0 && Terms[known].Sign != sign) Terms.RemoveAt(known);
            else Terms.Add((known < 0 ? slot : Slot.None, sign, source));
        }
    }
}
