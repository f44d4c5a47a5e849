using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>From an expression to the slot that holds its value.</summary>
internal sealed class ExpressionLowering(FunctionBuilder builder)
{
    private KnownTypes Types => builder.Types;

    public Slot Evaluate(IOperation? operation)
    {
        if (operation is null) return Slot.None;
        if (operation.ConstantValue.HasValue) return builder.Constant(Value.OfConstant(operation.ConstantValue.Value));
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return operation switch
        {
            IExpressionStatementOperation statement => Discard(statement.Operation),
            IFlowCaptureOperation capture => Capture(capture),
            IFlowCaptureReferenceOperation reference => builder.Slots.Capture(reference.Id),
            ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation => builder.Places.Variable(operation),
            IConversionOperation conversion => Convert(conversion),
            IDefaultValueOperation => builder.Constructors.Default(operation),
            ICaughtExceptionOperation => builder.Constant(Value.Present),
            ISimpleAssignmentOperation assignment => builder.Places.Assign(assignment),
            IDeconstructionAssignmentOperation deconstruction => builder.Patterns.Deconstruct(deconstruction),
            ICompoundAssignmentOperation compound => builder.Arithmetic.Compound(compound),
            IIncrementOrDecrementOperation step => builder.Arithmetic.Step(step),
            IAwaitOperation wait => builder.Protocols.Await(wait, wait.Operation, Evaluate(wait.Operation)),
            IBinaryOperation binary => builder.Arithmetic.Binary(binary),
            IIsPatternOperation or IIsNullOperation => builder.Conditions.Lower(operation),
            IDelegateCreationOperation creation => Evaluate(creation.Target),
            IFlowAnonymousFunctionOperation or IMethodReferenceOperation => builder.Closures.Create(operation),
            IReturnOperation item => Yield(item.ReturnedValue),
            ITupleOperation tuple => builder.Constructors.Tuple(tuple),
            IArrayCreationOperation creation => builder.Constructors.Array(creation),
            IObjectCreationOperation creation => builder.Constructors.New(creation),
            IInvocationOperation or IPropertyReferenceOperation or IImplicitIndexerReferenceOperation or IArrayElementReferenceOperation =>
                Dereference(operation),
            IFieldReferenceOperation field => builder.Places.Load(field),
            IAddressOfOperation address => builder.View(Referent(address.Reference)),
            IUnaryOperation or IIsTypeOperation or IInterpolatedStringOperation or IInterpolatedStringContentOperation =>
                VisitChildren(operation),
            _ => Other(operation),
        };
    }

    /// <summary>
    /// Evaluates a value that is about to be kept. A Boolean splits the path, so that it stays tied to what it was computed from.
    /// </summary>
    public Slot ValueToKeep(IOperation operation) =>
        operation.Type.IsBoolean()
            ? builder.Conditions.Lower(operation)
            : builder.Constructors.CopyIfMutable(Evaluate(operation), operation);

    /// <summary>Evaluates an expression for its side effects alone.</summary>
    public void Visit(IOperation? operation)
    {
        if (operation is { ConstantValue.HasValue: false }) Evaluate(operation);
    }

    /// <summary>Evaluates an expression that may be a <see langword="ref"/> into a buffer or arena, to a view of that.</summary>
    public Slot Referent(IOperation operation)
    {
        switch (operation)
        {
            case IInvocationOperation call:
                return builder.Calls.Invoke(call);
            case IPropertyReferenceOperation property:
                return builder.Places.IsField(property) ? builder.Places.Load(property) : builder.Calls.Get(property);
            case IArrayElementReferenceOperation element:
                return Element(element, element.ArrayReference, element.Indices);
            case IImplicitIndexerReferenceOperation indexer:
                return Element(indexer, indexer.Instance, [indexer.Argument]);
            case ILocalReferenceOperation { Local.IsRef: true } local when builder.Slots.Variable(local.Local) is { } slot:
                builder.Use(slot, builder.At(local));
                return slot;
            default:
                return Evaluate(operation);
        }
    }

    /// <summary>Starts to track a value of which nothing is known but its type, so that what is done to it from here on is seen.</summary>
    public Slot Adopt(Slot slot, ITypeSymbol? type, SyntaxNode syntax, bool evenIfPlain = false)
    {
        if (!Types.CanCarry(type)) return slot;
        StaticType known = builder.TypeOf(type);
        if (known.Protocol == Protocol.None && !evenIfPlain && !Types.HoldsBuffers(type)) return slot;
        ProgramPoint point = builder.At(syntax);
        return builder.Compute("adopt", state => Adopt(state, state[slot], known, point), slot);
    }

    public static Value Adopt(State state, Value value, StaticType type, ProgramPoint point)
    {
        if (value.Kind == ValueKind.Unknown || (value.Kind == ValueKind.Range && Value.Present.Covers(value)))
        {
            return state.CreateOpaque(point, value.Kind == ValueKind.Range ? type with { Domain = Value.Present } : type);
        }

        if (value.Kind == ValueKind.Object && type.Protocol != Protocol.None && state.Find(value.Id) is null
            && state.Objects[value.Id] is { Type.Protocol: Protocol.None } known)
        {
            known.Type = known.Type with { Protocol = type.Protocol };
        }

        return value;
    }

    /// <summary>A <c>Memory</c> or segment is followed as bytes, so the buffers among its items cannot be.</summary>
    public void EscapeItemsBehind(ITypeSymbol? slice, Slot array)
    {
        if (slice is not INamedTypeSymbol { IsRefLikeType: false, TypeArguments: [{ } item] } || !slice.IsSlice()) return;
        if (Types.HoldsBuffers(item)) builder.Escape(array);
    }

    /// <summary>Evaluates a statement, or the right side of a discard.</summary>
    public Slot Discard(IOperation operation)
    {
        if (operation is IInvocationOperation { Instance: { } instance } call
            && builder.Member.Summaries.ApiOf(call.TargetMethod).Effect == CallEffect.MakeWritable)
        {
            builder.Protocols.DiscardSuccessor(call, instance);
        }
        else
        {
            Evaluate(operation);
        }

        return Slot.None;
    }

    private Slot Capture(IFlowCaptureOperation capture)
    {
        // The target of an assignment is evaluated when it is assigned.
        if (capture.Syntax.Parent is AssignmentExpressionSyntax assignment
            && assignment.IsKind(SyntaxKind.SimpleAssignmentExpression) && assignment.Left == capture.Syntax)
        {
            return Slot.None;
        }

        Slot value = capture.Value.Type.IsBoolean() || capture.Syntax.Parent is WithExpressionSyntax
            ? ValueToKeep(capture.Value)
            : Evaluate(capture.Value);
        return builder.Copy(builder.Slots.Capture(capture.Id), value);
    }

    // What a member gives by reference is copied here, and the copy outlives its source.
    private Slot Dereference(IOperation operation)
    {
        Slot slot = Referent(operation);
        bool isElement = operation is IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation
            && Types.CategoryOf(operation.Type) != TypeCategory.View;
        if (!(operation.ReturnsByRef() || isElement)) return slot;
        return Types.CanCarry(operation.Type)
            ? builder.Compute("dereference", state => state[slot].Kind == ValueKind.View ? default : state[slot], slot)
            : Slot.None;
    }

    private Slot Element(IOperation element, IOperation collection, IEnumerable<IOperation> indices)
    {
        Slot slot = Evaluate(collection);
        foreach (IOperation index in indices) Visit(index);
        ProgramPoint point = builder.At(element.Syntax, collection.Syntax);
        builder.Use(slot, point);
        TypeCategory category = Types.CategoryOf(collection.Type);
        if (category is TypeCategory.View or TypeCategory.Array) return element.Type is IArrayTypeSymbol ? Slot.None : builder.View(slot);
        if (!Types.CanCarry(element.Type)) return Slot.None;
        if (!category.IsContainer()) builder.Escape(slot);
        StaticType type = builder.TypeOf(element.Type);
        return builder.Compute("item", state => Peek(state, state[slot], type, point), slot);
    }

    private Value Peek(State state, Value collection, StaticType type, ProgramPoint point)
    {
        builder.Checkers.Outliving.CheckItems(state, collection);
        state.Revisit(collection, Events.Revisited);
        return SequenceChecker.Peek(state, collection, type, endsIteration: false, point, null);
    }

    private Slot Convert(IConversionOperation conversion)
    {
        if (!conversion.KeepsValue()) return builder.Calls.Operator(conversion, conversion.OperatorMethod!, conversion.Operand);
        IOperation operand = conversion.Operand;
        if (operand is IDefaultValueOperation or ILiteralOperation && operand.Type is null) return builder.Constructors.Default(conversion);
        Slot slot = Evaluate(operand);
        EscapeItemsBehind(conversion.Type, slot);
        if (conversion.IsPartOfForEach() && conversion.Type?.SpecialType == SpecialType.System_IDisposable) return slot;
        if (conversion.IsTryCast && !conversion.Conversion.IsImplicit && !Types.IsReference(operand.Type))
        {
            builder.Escape(slot);
            return Adopt(Slot.None, conversion.Type, conversion.Syntax);
        }

        if (Types.CanCarry(operand.Type) && !Types.CanCarry(conversion.Type))
        {
            // Under such a base class the object cannot be followed.
            if (conversion.Conversion is { IsReference: true, IsImplicit: true }) builder.Escape(slot);
            return Slot.None;
        }

        if (Types.CategoryOf(operand.Type) == TypeCategory.Array && Types.CategoryOf(conversion.Type) == TypeCategory.View)
        {
            return builder.View(slot);
        }

        return operand.Type.IsBox() || operand.Type?.TypeKind == TypeKind.TypeParameter
            ? Adopt(slot, conversion.Type, conversion.Syntax)
            : slot;
    }

    private Slot Yield(IOperation? value)
    {
        if (value is null) return Slot.None;
        (Slot slot, ProgramPoint point) = (ValueToKeep(value), builder.At(value));
        bool isOnlyLent = builder.Method?.ReturnsBorrowed() == true;
        if (value.Type.IsBox()) builder.Escape(slot);
        else builder.Do("yield", state => builder.Checkers.Sequences.YieldReturn(state, state[slot], isOnlyLent, point), slot);
        builder.Protocols.LetTimePass();
        return Slot.None;
    }

    private Slot VisitChildren(IOperation operation)
    {
        foreach (IOperation child in operation.ChildOperations) Visit(child);
        return Slot.None;
    }

    private Slot Other(IOperation operation)
    {
        if (operation.Syntax is CollectionExpressionSyntax && operation.Kind != OperationKind.Invalid)
        {
            return builder.Constructors.Collection(operation, operation.ChildOperations);
        }

        // Roslyn has no operations for pointers. One that is pinned from a buffer, or read through, is a view like any other.
        bool isPointer = operation.Kind == OperationKind.None && operation.ChildOperations.FirstOrDefault() is { } first
            && (first.Type.IsAddress() || Types.CategoryOf(first.Type) is TypeCategory.View or TypeCategory.Array);
        Slot pointer = Slot.None;
        foreach (IOperation child in operation.ChildOperations)
        {
            Slot slot = Evaluate(child);
            if (!Types.CanCarry(child.Type)) continue;
            if (operation is not IInvalidOperation) builder.Use(slot, builder.At(child));
            if (isPointer)
            {
                pointer = slot;
            }
            else if (operation is IInvalidOperation && builder.OwnVariable(child) is not null && !child.Type!.IsRefLikeType)
            {
                builder.Places.Overwrite(child, slot);
            }
            else if (child.Type is not { IsRefLikeType: true })
            {
                builder.Escape(slot);
            }
        }

        return isPointer && (operation.Type is null || operation.Type.IsAddress())
            ? builder.View(pointer)
            : Adopt(Slot.None, operation.Type, operation.Syntax);
    }
}
