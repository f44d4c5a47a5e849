using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;

namespace AllocGen.Analyzers.Lowering;

// Truths and bits that a variable collects with |= and &=.
internal sealed partial class Lowerer
{
    private static int? BitsOf(IOperation operand) => ConstantOf(operand) is { Low: >= Value.Least } constant ? constant.Low : null;

    private Slot Accumulate(ICompoundAssignmentOperation compound)
    {
        var target = Resolve(compound.Target);
        var sets = compound.OperatorKind == BinaryOperatorKind.Or;
        if (compound.Type.IsBoolean() && target is ILocalReferenceOperation or IParameterReferenceOperation)
        {
            var (before, operand) = (Condition(target), Condition(compound.Value));
            return Store(target, new(sets ? Or(before, operand) : And(before, operand), compound), compound.Syntax);
        }

        if (BitsOf(compound.Value) is not { } mask || OwnVariable(target) is not { } variable) return Modify(target, compound.Value, direction: 0);
        Emit(new ForgetStep(slots.DependentsOf(target.Named()!)));
        return Emit(new FoldStep(variable, variable, bits => sets ? bits | mask : bits & mask));
    }

    /// <summary>The value of <c>flags &amp; Mask</c> or <c>flags.HasFlag(Mask)</c>, on the paths that know the variable exactly.</summary>
    private Slot? Masked(IOperation operation) => operation switch
    {
        IBinaryOperation { OperatorKind: BinaryOperatorKind.And, OperatorMethod: null } masking
            when OwnVariable(masking.LeftOperand.Unconverted()) is { } flags && BitsOf(masking.RightOperand) is { } mask =>
            Emit(new FoldStep(slots.Temporary(), flags, bits => bits & mask)),
        IInvocationOperation { TargetMethod: { Name: nameof(Enum.HasFlag), ContainingType.SpecialType: SpecialType.System_Enum }, Instance: { } instance, Arguments.Length: 1 } call
            when OwnVariable(instance.Unconverted()) is { } flags && BitsOf(call.Arguments[0].Value) is { } mask =>
            Emit(new FoldStep(slots.Temporary(), flags, bits => (bits & mask) == mask ? 1 : 0)),
        _ => null,
    };
}
