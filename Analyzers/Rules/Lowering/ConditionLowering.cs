using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Turns conditions into range tests, so that a later test of the same thing gets the same answer on the same path.</summary>
internal sealed class ConditionLowering(FunctionBuilder builder)
{
    /// <summary>Whether the function chooses by some flag that no precondition of its summary can name.</summary>
    public bool TestsHiddenFlags { get; set; }

    /// <summary>The numbers that stand in a relation to a bound.</summary>
    public static Value RangeFor(BinaryOperatorKind relation, int bound) => relation switch
    {
        BinaryOperatorKind.LessThan => Value.Between(Value.Least, bound - 1),
        BinaryOperatorKind.LessThanOrEqual => Value.Between(Value.Least, bound),
        BinaryOperatorKind.GreaterThan => Value.Between(bound + 1, int.MaxValue),
        BinaryOperatorKind.GreaterThanOrEqual => Value.Between(bound, int.MaxValue),
        _ => Value.Of(bound),
    };

    public static BinaryOperatorKind Mirrored(BinaryOperatorKind relation) => relation switch
    {
        BinaryOperatorKind.LessThan => BinaryOperatorKind.GreaterThan,
        BinaryOperatorKind.LessThanOrEqual => BinaryOperatorKind.GreaterThanOrEqual,
        BinaryOperatorKind.GreaterThan => BinaryOperatorKind.LessThan,
        BinaryOperatorKind.GreaterThanOrEqual => BinaryOperatorKind.LessThanOrEqual,
        _ => relation,
    };

    public static Value? ConstantOf(IOperation operation) => operation.Unconverted() switch
    {
        { ConstantValue: { HasValue: true } constant } when Value.OfConstant(constant.Value) is { IsExact: true } value => value,
        IDefaultValueOperation when operation.Type.IsNullable() => Value.Null,
        _ => null,
    };

    /// <summary>Returns a slot that is true or false on each path that can tell, and splits the paths that can learn.</summary>
    public Slot Lower(IOperation condition)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return condition switch
        {
            { ConstantValue.HasValue: true } => builder.Expressions.Evaluate(condition),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Not, OperatorMethod: null } not => Not(Lower(not.Operand)),
            IIsNullOperation test => Not(IsNotNull(test.Operand)),
            IIsTypeOperation test => builder.Patterns.IsOfType(test),
            IIsPatternOperation test => builder.Patterns.Match(Subject(test.Value), test.Pattern, test.Value),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.And or BinaryOperatorKind.Or or BinaryOperatorKind.ExclusiveOr } both
                when both.OperatorMethod is null =>
                Combine(both.OperatorKind, Lower(both.LeftOperand), Lower(both.RightOperand)),
            IBinaryOperation comparison when comparison.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals
                or (>= BinaryOperatorKind.LessThan and <= BinaryOperatorKind.GreaterThan) =>
                Compare(comparison),
            _ => Test(Subject(condition), Value.Of(true), condition),
        };
    }

    public Slot IsNotNull(IOperation operand) => Not(Test(Subject(operand), Value.Null, operand));

    /// <summary>Compares two objects. Where that cannot be decided, the code may go on to end one under the name of the other.</summary>
    public Slot AreSame(IOperation left, IOperation right)
    {
        (Slot first, Slot second) = (builder.Expressions.Evaluate(left), builder.Expressions.Evaluate(right));
        builder.Doubts.Before(Slot.None, left, right);
        if (left.Type is { IsRefLikeType: true } || left.Type.IsAddress()) return Slot.None;
        if (left.Unconverted().Type.IsTask() && right.Unconverted().Type.IsTask())
        {
            return builder.Fork(
                "same task", (state, result) => builder.Checkers.Work.Compare(state, state[first], state[second], result), first, second);
        }

        return builder.Compute("same", state =>
        {
            (Value one, Value other) = (state[first], state[second]);
            if (one.Kind == ValueKind.Object && other.Kind == ValueKind.Object
                && (one == other || IsNew(one) && IsKnown(other) || IsNew(other) && IsKnown(one)))
            {
                return Value.Of(one == other);
            }

            if (one.Refers && other.IsAbsent && IsNew(one) || other.Refers && one.IsAbsent && IsNew(other)) return Value.Of(false);
            state.Escape(one.Kind == ValueKind.Object ? one : default);
            state.Escape(other.Kind == ValueKind.Object ? other : default);
            return default;

            bool IsNew(Value value) =>
                state.Objects[value.Id].Path is null
                    && state.Find(value.Id) is { Status: Status.Owned, IsRental: true } or { IsCertain: true, Protocol: Protocol.Array };
            bool IsKnown(Value value) => IsNew(value) || state.Objects[value.Id].Path is not null;
        }, first, second);
    }

    /// <summary>Evaluates what a condition tests, to the slot in which the answer is best remembered.</summary>
    public Slot Subject(IOperation operation)
    {
        Slot slot = builder.Expressions.Evaluate(operation);
        IOperation inner = operation.Unconverted();
        if (inner is IFlowCaptureReferenceOperation && (inner.Type.IsBoolean() || builder.Types.HoldsBuffersOrViews(inner.Type)))
        {
            return slot;
        }

        inner = builder.Source(inner);
        if (inner is ISimpleAssignmentOperation or IIncrementOrDecrementOperation or ICompoundAssignmentOperation) return slot;
        if (builder.OwnVariable(inner) is { } variable) return variable;
        if (builder.Places.IsInHeap(inner) || builder.Types.HoldsBuffersOrViews(inner.Type) || inner is IInstanceReferenceOperation)
        {
            return slot;
        }

        if (Remembered(inner) is not { } remembered) return slot;
        builder.Do("recall", state =>
        {
            if (state.IsKnown(state[slot])) state[remembered] = state.RangeOf(slot);
        }, slot);
        return remembered;
    }

    /// <summary>The slot for what is known of an expression that means the same wherever it is written again.</summary>
    public Slot? Remembered(IOperation operation)
    {
        ExpressionKey key = builder.NewKey();
        return operation is IFlowCaptureReferenceOperation or IInstanceReferenceOperation || !key.Append(operation)
            ? null
            : builder.Slots.For(key, operation.Type);
    }

    /// <summary>Tests whether a slot lies in a range. If that is open, the path splits and each part remembers its answer.</summary>
    public Slot Test(Slot subject, Value range, IOperation? operand, ITypeSymbol? type = null)
    {
        type ??= operand?.Unconverted().Type;
        if (operand is not null) builder.Doubts.Before(subject, operand);
        if (subject == Slot.None) return Slot.None;
        NoteTest(subject, range, type);
        List<Value> members = StaticType.MembersOf(type);
        bool remembers = subject.Index > 0;
        return builder.Fork($"test {range}", (state, result) =>
        {
            Value current = state.RangeOf(subject);
            if (state[subject].Kind == ValueKind.Unknown && !remembers) return;
            if (members.Count > 0 && !current.IsExact)
            {
                current = current.Intersect(members.Aggregate((first, second) => first.Hull(second)));
            }

            state.Split(current.IsEmpty ? state.RangeOf(subject) : current, range, (path, part, isInside) =>
            {
                path.IsStopped = !part.IsExact && members.Count > 0 && members.TrueForAll(part.Excludes)
                    || (part.IsExact && part != current && members.Count > 0 && !members.Contains(part));
                path.Refine(subject, part);
                path[result] = Value.Of(isInside);
            });
        }, subject);
    }

    public void NoteTest(Slot subject, Value range, ITypeSymbol? type)
    {
        subject.Distinguish(range);
        if (!subject.IsVolatile) return;
        subject.TestedIn.Add(builder.Block.Source.Ordinal);
        TestsHiddenFlags |= type.IsFlag() || (range.IsExact && subject.Domain.Low != 0);
    }

    /// <summary>Cancellation is never taken back, so a path that has seen it ends here. One that goes on learns nothing.</summary>
    public void StopIfCancelled(IOperation token)
    {
        if (builder.Source(token).Named() is IParameterSymbol parameter && builder.OwnVariable(builder.Source(token)) is not null)
        {
            builder.Objects.Root(
                AccessPath.Parameter(parameter), builder.At(token.Syntax), StaticType.Any).History.Events |= Events.Checked;
        }

        ExpressionKey key = builder.NewKey();
        ISymbol? flag = token.Type?.GetMembers(nameof(CancellationToken.IsCancellationRequested)).FirstOrDefault();
        if (flag is not IPropertySymbol property || !key.Append(token) || !key.Append(property)) return;
        Slot slot = builder.Slots.For(key, property.Type);
        builder.Do("stop if cancelled", state => state.IsStopped = state[slot].Truth == true, slot);
    }

    public Slot Not(Slot condition) =>
        condition == Slot.None ? condition : builder.Compute("not", state => Value.Of(!state[condition].Truth), condition);

    public Slot Combine(BinaryOperatorKind kind, Slot left, Slot right) => builder.Compute(kind.ToString(), state => Value.Of(kind switch
    {
        BinaryOperatorKind.And => state[left].Truth & state[right].Truth,
        BinaryOperatorKind.Or => state[left].Truth | state[right].Truth,
        _ => state[left].Truth ^ state[right].Truth,
    }), left, right);

    private Slot Compare(IBinaryOperation comparison)
    {
        (IOperation left, IOperation right, BinaryOperatorKind relation) =
            (comparison.LeftOperand, comparison.RightOperand, comparison.OperatorKind);

        // A constant that is evaluated before a conditional expression is captured like any other operand.
        if (ConstantOf(builder.Source(left)) is not null) left = builder.Source(left);
        if (ConstantOf(left) is not null) (left, right, relation) = (right, left, Mirrored(relation));
        Slot holds = CompareIgnoringNegation(left, relation, right);
        return relation == BinaryOperatorKind.NotEquals ? Not(holds) : holds;
    }

    private Slot CompareIgnoringNegation(IOperation left, BinaryOperatorKind relation, IOperation right)
    {
        bool isEquality = relation is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals;
        if (left.Type.IsInteger() && right.Type.IsInteger() && left.Unconverted().Type.IsInteger())
        {
            return builder.Arithmetic.Compare(left, relation, right);
        }

        if (left.Type.IsBoolean() && right.Type.IsBoolean()) return Not(Combine(BinaryOperatorKind.ExclusiveOr, Lower(left), Lower(right)));
        if (ConstantOf(right) is { } bound && (isEquality || bound != Value.Null))
        {
            return Test(Subject(left), RangeFor(relation, bound.Low), left);
        }

        if (isEquality && builder.Types.CanCarry(left.Unconverted().Type)) return AreSame(left, right);

        // Of any other relation, only that it held or did not is remembered.
        builder.Expressions.Visit(left);
        builder.Expressions.Visit(right);
        bool isNegated = relation is BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual;
        if (relation is BinaryOperatorKind.GreaterThan or BinaryOperatorKind.LessThanOrEqual) (left, right) = (right, left);
        ExpressionKey key = builder.NewKey();
        Slot subject = key.Append(left, isEquality ? "=" : "<", right, isEquality)
            ? builder.Slots.For(key, builder.Types.Compilation.GetSpecialType(SpecialType.System_Boolean))
            : Slot.None;
        builder.Doubts.Before(subject, left, right);
        Slot holds = Test(subject, Value.Of(true), null);
        return isNegated ? Not(holds) : holds;
    }
}
