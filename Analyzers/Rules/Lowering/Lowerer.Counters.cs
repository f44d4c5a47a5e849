using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

// Counters, of which just enough is known to tell a loop's first and last turns, and an empty batch from a started one.
internal sealed partial class Lowerer
{
    // For each `i < bound` that a loop has tested, whether it held the last time.
    private readonly Dictionary<string, Slot> loopBounds = [];

    private static bool IsInteger(IOperation operand) => operand.Type?.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_UInt64;

    // What is added is presumed to be more than nothing, as the code that tests the sum presumes.
    private static int DirectionOf(ICompoundAssignmentOperation compound) => compound.OperatorKind switch
    {
        BinaryOperatorKind.Add when ConstantOf(compound.Value) is not { Low: <= 0 } => 1,
        BinaryOperatorKind.Subtract when ConstantOf(compound.Value) is { Low: 1 } => -1,
        _ => 0,
    };

    /// <summary>Changes a value in place. Returns the counter if it is one, so that <c>--left == 0</c> is a test of it.</summary>
    private Slot Modify(IOperation target, IOperation? operand, int direction)
    {
        Skim(operand);
        target = Resolve(target);
        if (direction == 0 || !IsInteger(target) || OwnVariable(target) is not { } counter)
        {
            Store(target, new(Slot.None, target), target.Syntax);
            return Slot.None;
        }

        Emit(new ForgetStep(slots.DependentsOf(target.Named()!)));
        return Emit(direction > 0 ? new IncrementStep(counter) : new DecrementStep(counter));
    }

    private Slot Count(IIncrementOrDecrementOperation step)
    {
        var counter = Modify(step.Target, null, step.Kind == OperationKind.Increment ? 1 : -1);
        return step.IsPostfix ? Slot.None : counter;
    }

    /// <summary>Evaluates both sides of a comparison, to its truth as far as their ranges show it.</summary>
    private Slot Order(IBinaryOperation comparison, bool? presumed)
    {
        var relation = comparison.OperatorKind;
        if (relation is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals || !IsInteger(comparison.LeftOperand) || !IsInteger(comparison.RightOperand))
        {
            return Operands(comparison);
        }

        var (left, right) = (Subject(comparison.LeftOperand), Subject(comparison.RightOperand));
        if (relation is BinaryOperatorKind.GreaterThan or BinaryOperatorKind.LessThanOrEqual) (left, right) = (right, left);
        var isNegated = relation is BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual;
        var isLess = Emit(new LessStep(slots.Temporary(), left, right, presumed ^ isNegated));
        return isNegated ? Not(isLess) : isLess;
    }

    /// <summary>A loop's <c>i &lt; bound</c>, decided anew on each turn and kept for a test of whether the loop ran out.</summary>
    private Slot TestBound(Slot order, AccessPath path, IBinaryOperation comparison)
    {
        var holds = Either(order, Emit(new ChooseStep(slots.Temporary())));
        Emit(new CopyStep(loopBounds[path.Key] = slots.For(path, comparison.Type), holds));
        return holds;
    }

    /// <summary>Whether <c>i == bound</c> according to such a loop, whose counter is presumed not to step over its bound.</summary>
    private Slot RanOut(IOperation counter, IOperation bound)
    {
        var path = NewPath();
        if (!path.Append(counter, "<", bound) || !loopBounds.TryGetValue(path.Key, out var holds)) return Slot.None;
        holds.LastTest = block.Source.Ordinal;
        return Not(holds);
    }

    private void StartLoop(SyntaxNode statement)
    {
        if (statement is VariableDeclaratorSyntax { Parent.Parent: ForStatementSyntax loop }) Emit(new SetStep(slots.Flag(loop), Value.Of(false)));
    }

    // Fan-out code gives its own reference to the last receiver. A turn that knows whether it is the last knows whether another follows.
    // Such code has dealt with an empty list in some way of its own, so the first turn is presumed to run.
    private Slot Turn(IBinaryOperation comparison, ForStatementSyntax loop)
    {
        var isLast = slots.Flag(loop);
        if (loop.Condition != comparison.Syntax)
        {
            Operands(comparison);
            var truth = Test(isLast, Value.Of(true), comparison);
            return comparison.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.GreaterThanOrEqual ? truth : Not(truth);
        }

        var continues = Emit(new LogicStep(slots.Temporary(), Order(comparison, presumed: true), isLast, static (inRange, wasLast) => wasLast == true ? false : inRange ?? !wasLast));
        Emit(new SetStep(isLast, default));
        return continues;
    }
}
