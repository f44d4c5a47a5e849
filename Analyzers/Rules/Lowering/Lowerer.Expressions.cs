using System.Globalization;
using System.Runtime.CompilerServices;
using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

// From an expression to the slot that holds its value.
internal sealed partial class Lowerer
{
    private static Value ValueOf(object? constant) => constant switch
    {
        null => Value.Null,
        bool truth => Value.Of(truth),
        // Strings are only compared for equality, so a hash can stand for one. It is kept clear of null and of the truths.
        string text => Value.Of((text.Aggregate(0, static (hash, letter) => unchecked((hash * 16777619) ^ letter)) & 0x3FFFFFFF) + 2),
        char letter => Value.Of(letter),
        int or long or short or sbyte or byte or ushort or uint
            when Convert.ToInt64(constant, CultureInfo.InvariantCulture) is > Value.Least and < int.MaxValue and var number => Value.Of((int)number),
        _ => default,
    };

    private Slot Evaluate(IOperation? operation)
    {
        if (operation is null) return Slot.None;
        if (operation.ConstantValue.HasValue) return Set(ValueOf(operation.ConstantValue.Value));
        RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (operation)
        {
            case IExpressionStatementOperation statement: return Discard(statement.Operation);
            case IFlowCaptureOperation capture: return Emit(new CopyStep(slots.Capture(capture.Id), Compute(capture.Value)));
            case IFlowCaptureReferenceOperation reference: return slots.Capture(reference.Id);
            case ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation: return Variable(operation);
            case IConversionOperation conversion: return Conversion(conversion);
            case IDefaultValueOperation: return operation.Type.IsNullable() || operation.Type.CanCarry() ? Set(Value.Null) : Slot.None;
            case ICaughtExceptionOperation: return Set(Value.NotNull);
            case ISimpleAssignmentOperation assignment: return Assign(assignment);
            case IDeconstructionAssignmentOperation deconstruction: return Deconstruct(deconstruction);
            case ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Or or BinaryOperatorKind.And, OperatorMethod: null } flags: return Accumulate(flags);
            case ICompoundAssignmentOperation compound: return Modify(compound.Target, compound.Value, DirectionOf(compound));
            case IIncrementOrDecrementOperation step: return Count(step);
            case IAwaitOperation wait: return Redeem(wait, wait.Operation, Evaluate(wait.Operation));
            case IBinaryOperation binary: return Operands(binary);
            case IIsPatternOperation or IIsNullOperation: return Condition(operation);
            case IFlowAnonymousFunctionOperation or IMethodReferenceOperation: return Delegate(operation);
            case IReturnOperation item:
                Yield(item.ReturnedValue);
                return Slot.None;
            case var _ when PartsOf(operation) is not null:
                var isMatched = operation.Syntax.Parent is SwitchStatementSyntax or SwitchExpressionSyntax or IsPatternExpressionSyntax or BinaryExpressionSyntax;
                Pass(operation, isMatched ? Effect.Lose : Effect.Pack);
                return operation.Type?.IsReferenceType == true && operation.Type.FamilyOf() != Family.Task ? Set(Value.NotNull) : Slot.None;
            case IInvocationOperation or IObjectCreationOperation or IPropertyReferenceOperation or IFieldReferenceOperation:
                var result = Referent(operation);

                // What a ref-returning member gives is copied here, and the copy outlives its source.
                return ReturnsByRef(operation) && !operation.Type.ValueFamily().IsOwnable() ? Slot.None : result;
            case IImplicitIndexerReferenceOperation indexer:
                var indexed = Use(indexer.Instance);
                Skim(indexer.Argument);
                return operation.Type.FamilyOf() == Family.View ? Emit(new ViewStep(slots.Temporary(), indexed)) : Produce(operation, Provenance.Foreign);
            case IUnaryOperation or IIsTypeOperation or IInterpolatedStringOperation or IInterpolatedStringContentOperation or IDelegateCreationOperation:
                foreach (var child in operation.ChildOperations) Skim(child);
                return Slot.None;
            default:
                foreach (var child in operation.ChildOperations) Pass(child, operation is IInvalidOperation ? Effect.Lose : Effect.Entrust);
                return Produce(operation, Provenance.Foreign);
        }
    }

    /// <summary>Evaluates a value that is about to be kept, splitting the path if it is a truth that can be tied to others.</summary>
    private Slot Compute(IOperation operation) => operation.Type.IsBoolean() ? Condition(operation) : Evaluate(operation);

    /// <summary>Evaluates an expression for its effects alone.</summary>
    private void Skim(IOperation? operation)
    {
        if (operation is { ConstantValue.HasValue: false }) Evaluate(operation);
    }

    private Slot Use(IOperation operation)
    {
        var slot = Evaluate(operation);
        if (operation.Type.CanCarry()) Apply(new(slot, operation), Effect.Borrow);
        return slot;
    }

    /// <summary>The slot of a local or parameter that holds its value itself, and that only this function changes.</summary>
    private Slot? OwnVariable(IOperation operation) => operation is ILocalReferenceOperation { Local.IsRef: true } ? null : slots.Variable(operation.Named());

    private Slot Variable(IOperation operation)
    {
        if (slots.Variable(operation.Named()) is not { } slot) return Stored(operation);
        if (operation is not ILocalReferenceOperation { Local.IsRef: true }) return slot;
        Apply(new(slot, operation), Effect.Borrow);
        return Slot.None;
    }

    /// <summary>The value of a field, a property or a variable of an outer function: someone else's, but the same on each read.</summary>
    private Slot Stored(IOperation operation)
    {
        if (Shape.Of(operation.Type) is not { } shape) return Slot.None;
        var path = NewPath();
        var isArena = shape.Kind == Kind.Arena;
        if (!path.Append(operation) || !(path.IsStorage || isArena)) return Produce(operation, Provenance.Foreign);
        var slot = slots.For(path, operation.Type);
        Emit(new AdoptStep(slot, At(operation.Syntax), shape with { IsCertain = isArena && operation is not IPropertyReferenceOperation && path.Symbols.Count == 1 }));
        return slot;
    }

    private Slot Produce(IOperation operation, Provenance provenance) => Shape.Of(operation.Type, provenance) is { } shape
        ? Emit(new CreateStep(slots.Temporary(), At(operation.Syntax), shape))
        : Slot.None;

    private Slot Conversion(IConversionOperation conversion)
    {
        if (!conversion.KeepsValue())
        {
            Pass(conversion.Operand, Effect.Entrust);
            return Produce(conversion, Provenance.Foreign);
        }

        var slot = Evaluate(conversion.Operand);
        if (conversion.IsTryCast && !conversion.Conversion.IsImplicit && !conversion.Operand.Type.IsReference())
        {
            Apply(new(slot, conversion), Effect.Lose);
            return Produce(conversion, Provenance.Foreign);
        }

        return conversion.Operand.Type.IsBox() ? Unbox(slot, conversion.Type, conversion.Syntax) : slot;
    }

    private Slot Unbox(Slot slot, ITypeSymbol? type, SyntaxNode syntax)
    {
        if (Shape.Of(type) is not { } shape) return slot;
        slot = Emit(new CopyStep(slots.Temporary(), slot));
        Emit(new AdoptStep(slot, At(syntax), shape));
        return slot;
    }

    private Slot Operands(IBinaryOperation binary)
    {
        // Code that compares references may end one under the name of another.
        if (binary.LeftOperand.Type.IsReference() && binary.RightOperand.Type.IsReference() && ConstantOf(binary.RightOperand) is null)
        {
            Pass(binary.LeftOperand, Effect.Lose);
            Pass(binary.RightOperand, Effect.Lose);
            return Slot.None;
        }

        var rights = new Stack<IOperation>();
        IOperation left = binary;
        for (; left is IBinaryOperation { ConstantValue.HasValue: false } link && (link == binary || link.OperatorKind == BinaryOperatorKind.Add); left = link.LeftOperand)
        {
            rights.Push(link.RightOperand);
        }

        Skim(left);
        foreach (var right in rights) Skim(right);
        return Slot.None;
    }

    private Slot Discard(IOperation operation)
    {
        if (operation is IInvocationOperation { Instance: { } instance } call && ApiTable.Of(call.TargetMethod).Verb == Verb.MakeWritable)
        {
            return Emit(new DiscardWritableStep(Evaluate(instance), At(call.Syntax, instance.Syntax)));
        }

        var slot = Evaluate(operation);
        if (operation is IInvocationOperation { Type.Name: "Task" or "ValueTask" } && Shape.Of(operation.Type.Delivered()) is { Kind: Kind.Reference } shape)
        {
            Emit(new RedeemStep(slots.Temporary(), slot, At(operation.Syntax), shape, once: true));
        }

        return Slot.None;
    }

    private Slot Redeem(IOperation operation, IOperation task, Slot promise)
    {
        // A call that is awaited where it is made has had its chance to throw, before it took anything over.
        var source = Resolve(task);
        while (source is IInvocationOperation call && ApiTable.Of(call.TargetMethod).Verb == Verb.Forward && call.Receiver() is { } inner) source = Resolve(inner);
        if (source is not IInvocationOperation && !operation.IsImplicit) Emit(new ThrowStep(At(operation.Syntax), new(Failures.Any)));
        Emit(new ForgetStep(slots.Replaceable));
        if (Shape.Of(operation.Type) is { } shape) return Emit(new RedeemStep(slots.Temporary(), promise, At(operation.Syntax), shape, once: true));
        return operation.Type.IsBoolean() ? promise : Slot.None;
    }
}
