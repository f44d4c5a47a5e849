using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

// Conditions become range tests on slots, so that a later test of the same thing gets the same answer on the same path.
internal sealed partial class Lowerer
{
    private static Value? ConstantOf(IOperation operation) => operation.Unconverted() switch
    {
        { ConstantValue: { HasValue: true, Value: var constant } } when ValueOf(constant) is { Kind: ValueKind.Range } value && value.Low == value.High => value,
        IDefaultValueOperation when operation.Type.IsNullable() => Value.Null,
        _ => null,
    };

    private static BinaryOperatorKind Mirrored(BinaryOperatorKind relation) => relation switch
    {
        BinaryOperatorKind.LessThan => BinaryOperatorKind.GreaterThan,
        BinaryOperatorKind.LessThanOrEqual => BinaryOperatorKind.GreaterThanOrEqual,
        BinaryOperatorKind.GreaterThan => BinaryOperatorKind.LessThan,
        BinaryOperatorKind.GreaterThanOrEqual => BinaryOperatorKind.LessThanOrEqual,
        _ => relation,
    };

    private Slot Condition(IOperation condition)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        return condition switch
        {
            { ConstantValue.HasValue: true } => Evaluate(condition),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Not, OperatorMethod: null } not => Not(Condition(not.Operand)),
            IIsNullOperation test => Test(Subject(test.Operand), Value.Null, test),
            IIsTypeOperation test => TypeTest(test),
            IIsPatternOperation test when Idioms.IsLastPossibleCase(test, test.Value.Type) => Set(Value.Of(true)),
            IIsPatternOperation test => Match(Subject(test.Value), test.Pattern, test.Value),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.And, OperatorMethod: null } both => And(Condition(both.LeftOperand), Condition(both.RightOperand)),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.Or, OperatorMethod: null } either => Or(Condition(either.LeftOperand), Condition(either.RightOperand)),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.ExclusiveOr, OperatorMethod: null } one => Differ(one.LeftOperand, one.RightOperand),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals or (>= BinaryOperatorKind.LessThan and <= BinaryOperatorKind.GreaterThan) } comparison =>
                Compare(comparison),
            _ => Test(Subject(condition), Value.Of(true), condition),
        };
    }

    private Slot Compare(IBinaryOperation comparison)
    {
        var (left, right, relation) = (comparison.LeftOperand, comparison.RightOperand, comparison.OperatorKind);
        if (Idioms.IsLastPossibleCase(comparison, left.Type)) return Set(Value.Of(true));
        if (LastTurn.LoopOf(comparison.Syntax) is { } loop) return Turn(comparison, loop);
        if (ConstantOf(right) is { } bound) return Relate(Subject(left), relation, bound, comparison);
        if (ConstantOf(left) is { } mirrored) return Relate(Subject(right), Mirrored(relation), mirrored, comparison);

        if (left.Type.IsBoolean() && right.Type.IsBoolean()) return relation == BinaryOperatorKind.Equals ? Not(Differ(left, right)) : Differ(left, right);

        var order = Order(comparison, presumed: null);
        var path = NewPath();
        var isKnown = relation switch
        {
            BinaryOperatorKind.LessThan or BinaryOperatorKind.GreaterThanOrEqual => path.Append(left, "<", right),
            BinaryOperatorKind.GreaterThan or BinaryOperatorKind.LessThanOrEqual => path.Append(right, "<", left),
            _ => path.Append(left, "=", right),
        };
        if (isKnown && relation == BinaryOperatorKind.LessThan && OwnVariable(left) is not null && Idioms.IsLoop(Idioms.StatementOf(comparison))) return TestBound(order, path, comparison);
        var truth = Test(isKnown ? slots.For(path, comparison.Type) : Slot.None, Value.Of(true), comparison);
        if (relation is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals) truth = Either(RanOut(left, right), truth);
        if (relation is BinaryOperatorKind.NotEquals or BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual) truth = Not(truth);
        return Either(order, truth);
    }

    private Slot Relate(Slot subject, BinaryOperatorKind relation, Value bound, IOperation at) => relation switch
    {
        BinaryOperatorKind.Equals => Test(subject, bound, at),
        BinaryOperatorKind.NotEquals => Not(Test(subject, bound, at)),
        _ when bound == Value.Null => Slot.None,
        BinaryOperatorKind.LessThan => Test(subject, Value.Between(Value.Least, bound.Low - 1), at),
        BinaryOperatorKind.LessThanOrEqual => Test(subject, Value.Between(Value.Least, bound.Low), at),
        BinaryOperatorKind.GreaterThan => Test(subject, Value.Between(bound.Low + 1, int.MaxValue), at),
        _ => Test(subject, Value.Between(bound.Low, int.MaxValue), at),
    };

    /// <summary>Evaluates what a condition tests, to the slot in which the answer is best remembered.</summary>
    private Slot Subject(IOperation operation)
    {
        var slot = Evaluate(operation);
        var inner = operation.Unconverted();
        if (inner is IFlowCaptureReferenceOperation && !inner.Type.IsBoolean() && Shape.Of(inner.Type) is null) inner = Resolve(inner).Unconverted();
        else if (slot != Slot.None) return slot;

        return Remembered(inner) ?? slot;
    }

    /// <summary>The slot for what is known of an expression that means the same wherever it is written again.</summary>
    private Slot? Remembered(IOperation operation)
    {
        if (OwnVariable(operation) is { } variable) return variable;
        var path = NewPath();
        if (operation is IFlowCaptureReferenceOperation || operation.Type.IsBox() || !path.Append(operation)) return null;
        var slot = slots.For(path, operation.Type);
        if (path is { IsStorage: true, IsReplaceable: true }) Emit(new RecallStep(slot, slots.Assigned(path)));
        if (Masked(operation) is { } masked) Emit(new RecallStep(slot, masked));
        return slot;
    }

    private Slot Test(Slot subject, Value range, IOperation at)
    {
        if (subject == Slot.None) return Slot.None;
        var learns = subject.Index > 0;
        if (subject.IsVolatile)
        {
            // Code repeats a loop's condition, or a guard such as `if (disposed) return;`, because it expects the answer to change.
            var statement = Idioms.StatementOf(at);
            if (Idioms.IsLoop(statement) && range != Value.Null) return Slot.None;
            learns = !Idioms.IsGuard(statement);
            subject.LastTest = block.Source.Ordinal;
        }

        return Emit(new TestStep(slots.Temporary(), subject, range, learns));
    }

    // Cancellation is never taken back, so a path that has seen it ends here. A path that goes on learns nothing, as it can still come.
    private void StopIfCancelled(IOperation? token)
    {
        var path = NewPath();
        if (token?.Type?.GetMembers(nameof(CancellationToken.IsCancellationRequested)).FirstOrDefault() is not IPropertySymbol flag || !path.Append(token) || !path.Append(flag)) return;
        var slot = slots.For(path, flag.Type);
        slot.LastTest = block.Source.Ordinal;
        Emit(new WhenStep(slot, true, new StopStep()));
    }

    private Slot HasValue(IOperation nullable) => Not(Test(Subject(nullable), Value.Null, nullable));

    private Slot Not(Slot truth) => truth == Slot.None ? truth : Emit(new LogicStep(slots.Temporary(), truth, Slot.None, static (value, _) => !value));

    /// <summary>The first truth where it is known, and else the second.</summary>
    private Slot Either(Slot preferred, Slot fallback) =>
        preferred == Slot.None ? fallback : Emit(new LogicStep(slots.Temporary(), preferred, fallback, static (first, second) => first ?? second));

    private Slot Differ(IOperation left, IOperation right) => Emit(new LogicStep(slots.Temporary(), Condition(left), Condition(right), static (first, second) => first ^ second));

    private Slot And(Slot left, Slot right) => Emit(new LogicStep(slots.Temporary(), left, right, static (first, second) => first & second));

    private Slot Or(Slot left, Slot right) => Emit(new LogicStep(slots.Temporary(), left, right, static (first, second) => first | second));
}
