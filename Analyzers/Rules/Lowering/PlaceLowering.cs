namespace AllocGen.Analyzers.Lowering;

/// <summary>Reads and assigns l-values: variables, fields, properties and elements.</summary>
internal sealed class PlaceLowering(FunctionBuilder builder)
{
    private KnownTypes Types => builder.Types;

    /// <summary>Whether a property is taken for a field: it only stores, or it can be set and its code cannot be read.</summary>
    public bool IsField(IPropertyReferenceOperation access) => access.Property is { IsIndexer: false, RefKind: RefKind.None } property
        && (Field.IsStorage(property, Types)
            || (Types.CanCarry(property.Type) && IsOpaque(property.SetMethod) && IsOpaque(property.GetMethod)));

    /// <summary>Whether what a path knows of the member lies in the heap, and not in a slot for the expression.</summary>
    public bool IsInHeap(IOperation operation)
    {
        bool isStorage = operation is IFieldReferenceOperation
            || (operation is IPropertyReferenceOperation property && IsField(property))
            || (operation is IParameterReferenceOperation parameter && IsFieldOfThis(parameter.Parameter));
        IOperation? instance = operation.Receiver();
        return isStorage && (operation.Type.IsFlag() || Types.CanCarry(operation.Type))
            && (instance is null || Types.CanCarry(instance.Type) || instance is IInstanceReferenceOperation);
    }

    public Slot Variable(IOperation operation)
    {
        if (operation is IInstanceReferenceOperation self)
        {
            return self.ReferenceKind == InstanceReferenceKind.ContainingTypeInstance ? builder.This : Slot.None;
        }

        ISymbol variable = operation.Named()!;
        if (builder.Slots.Variable(variable) is { } slot)
        {
            if (variable is not ILocalSymbol { IsRef: true }) return slot;
            builder.Use(slot, builder.At(operation));
            return Slot.None;
        }

        if (!operation.Type.IsFlag() && !Types.CanCarry(operation.Type)) return Slot.None;
        if (variable is IParameterSymbol parameter && IsFieldOfThis(parameter)) return Load(builder.This, variable, operation);
        bool isCaptured = !builder.Member.Variables.Of(variable).IsShared && variable is not ILocalSymbol { IsRef: true };
        return isCaptured
            ? Load(Root(AccessPath.Captured, operation), variable, operation)
            : builder.Expressions.Adopt(Slot.None, operation.Type, operation.Syntax);
    }

    public Slot Load(IMemberReferenceOperation access)
    {
        if (IsInHeap(access)) return Load(Owner(access), access.Member, access);
        builder.Expressions.Visit(access.Instance);
        return builder.Expressions.Adopt(Slot.None, access.Type, access.Syntax);
    }

    /// <summary>
    /// Reads a field of an object. What is found there is the same on the next read, even if nothing else is known of it.
    /// </summary>
    public Slot Load(Slot owner, ISymbol storage, IOperation at)
    {
        (Field field, ProgramPoint point) = (Field.Of(storage, Types), builder.At(at.Syntax));
        return builder.Compute($"load {storage.Name}", state =>
        {
            Value value = state.Load(state[owner], field, point);
            if (field.Type.IsScalar) return value;
            if (value.Kind != ValueKind.Unknown || state[owner].Kind == ValueKind.View)
            {
                return value.Refers ? ExpressionLowering.Adopt(state, value, field.Type, point) : value;
            }

            value = state.CreateOpaque(point, field.Type);
            if (!value.Refers) return value;
            state.HistoryOf(value.Id).ReadFrom = field.Symbol;
            if (state[owner].Refers && field.Type.Protocol != Protocol.None) state.Bind(state[owner].Id, field, value, null);
            return value;
        }, owner);
    }

    public Slot Assign(ISimpleAssignmentOperation assignment)
    {
        IOperation target = builder.Resolve(assignment.Target);
        if (target is IDiscardOperation) return builder.Expressions.Discard(assignment.Value.Unconverted());
        if (assignment.IsRef) return AssignReference(target, assignment.Value);
        if (builder.Arithmetic.TryAssign(target, assignment.Value) is { } number) return number;
        return Store(target, builder.Expressions.ValueToKeep(assignment.Value), assignment.Value, assignment.Syntax);
    }

    /// <summary>Code that is not understood may keep what is in the variable, and put anything there.</summary>
    public void Overwrite(IOperation target, Slot old)
    {
        builder.Escape(old);
        Store(target, builder.Expressions.Adopt(Slot.None, target.Type, target.Syntax), target, target.Syntax);
    }

    /// <summary>Puts a value in a place.</summary>
    /// <param name="target">The place.</param>
    /// <param name="value">The slot of the value.</param>
    /// <param name="source">The expression that the value comes from.</param>
    /// <param name="assignment">What is blamed if the old value is lost.</param>
    public Slot Store(IOperation target, Slot value, IOperation source, SyntaxNode assignment)
    {
        target = builder.Resolve(target is IDeclarationExpressionOperation declaration ? declaration.Expression : target);
        if (target is IDiscardOperation) return Slot.None;
        if (target is IInstanceReferenceOperation) return builder.Copy(builder.This, value);
        if (builder.OwnVariable(target) is not null)
        {
            return Bind(target.Named()!, value, source, target is ILocalReferenceOperation { IsDeclaration: true } ? null : assignment);
        }

        ForgetExpressionsOf(target);
        if (IsInHeap(target) && !LiesInBuffer(target))
        {
            StoreField(target, value, source, assignment);
        }
        else if (target is IPropertyReferenceOperation { Property.SetMethod: not null } property && !IsField(property))
        {
            builder.Calls.Set(property, value, source);
        }
        else if (target.Receiver() is { } collection && target is IArrayElementReferenceOperation && Types.CanCarry(target.Type))
        {
            StoreItem(target, collection, value, source);
        }
        else
        {
            StoreElsewhere(target, value, source);
        }

        return value;
    }

    /// <summary>Assigns to a variable, which may have been the last to hold something.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="value">Its new value.</param>
    /// <param name="source">The expression that the value comes from.</param>
    /// <param name="assignment">Null for a declaration, whose old value is that of the loop's previous iteration.</param>
    public Slot Bind(ISymbol variable, Slot value, IOperation source, SyntaxNode? assignment)
    {
        builder.Forget(builder.Slots.DependentsOf(variable));
        if (builder.Slots.Variable(variable) is not { } slot)
        {
            builder.Escape(value);
            return Slot.None;
        }

        ProgramPoint? point = slot.IsPinned ? builder.At(source) : null;
        builder.Block.Instructions.Add(new("assign", slot, [value], state =>
        {
            Value old = state[slot];
            state.Set(slot, state[value], point);
            builder.Slots.ForgetSums(state, slot);
            if (point is not null) FieldChecker.NoteHandOver(state, state[slot], point);
            if (old.Refers)
            {
                builder.Checkers.Leaks.Collect(state, assignment is null ? Mistakes.NotReleased : Mistakes.Overwritten, assignment);
            }
        })
        { IsPure = true });
        if (builder.Closures.MayEndLater(variable)) builder.Escape(slot);
        return slot;
    }

    /// <summary>Forgets what is known of the expressions that read a place, or anything in the object that it holds.</summary>
    public void ForgetExpressionsOf(IOperation place)
    {
        while (place is IArrayElementReferenceOperation or IPropertyReferenceOperation { Property.IsIndexer: true }
            && place.Receiver() is { } collection)
        {
            place = builder.Source(collection);
        }

        if (place.Named() is { } symbol) builder.Forget(builder.Slots.DependentsOf(symbol));
    }

    private static bool IsFieldOfThis(IParameterSymbol parameter) => parameter.ContainingSymbol.IsPrimaryConstructor();

    // A member of a struct lies where the struct does.
    private IOperation Outermost(IOperation target)
    {
        while (!target.ReturnsByRef() && target is IMemberReferenceOperation { Instance: { Type.IsValueType: true } instance })
        {
            target = builder.Resolve(instance);
        }

        return target;
    }

    private bool LiesInBuffer(IOperation target) => Outermost(target) is { } whole && !Types.HoldsBuffers(whole.Type)
        && (whole.ReturnsByRef() || whole is IImplicitIndexerReferenceOperation or ILocalReferenceOperation { Local.IsRef: true });

    private bool IsOpaque(IMethodSymbol? accessor) =>
        accessor is not null && !builder.Member.Summaries.HasReadableBody(accessor)
            && builder.Member.Summaries.ApiOf(accessor).Effect == CallEffect.Default;

    private Slot Root(AccessPath root, IOperation at) =>
        builder.Constant(builder.Objects.Root(root, builder.At(at.Syntax), StaticType.Any).Value);

    private Slot Owner(IOperation access)
    {
        if (access is IParameterReferenceOperation) return builder.This;
        if (access.Receiver() is not { } instance) return Root(AccessPath.Outside, access);
        Slot slot = builder.Expressions.Evaluate(instance);
        if (slot == Slot.None || slot == builder.This) return slot;

        // The variable goes on holding the object, so that a second read of the field finds the same.
        (StaticType type, ProgramPoint point) = (builder.TypeOf(instance.Type), builder.At(instance.Syntax));
        builder.Do("adopt", state => state[slot] = ExpressionLowering.Adopt(state, state[slot], type, point), slot);
        return slot;
    }

    private void StoreField(IOperation target, Slot value, IOperation source, SyntaxNode assignment)
    {
        (Slot owner, Field field, ProgramPoint point) = (Owner(target), Field.Of(target.Named()!, Types), builder.At(source));
        ProgramPoint place = builder.At(assignment, target.Syntax);
        builder.Do($"store {target.Named()!.Name}", state =>
        {
            if (!field.Type.IsScalar) builder.Checkers.Lifetime.RequireAlive(state, state[value], point);
            FieldChecker.ClaimBeforeOverwriting(state, state[owner], field, state[value], place);
            builder.Checkers.Fields.Store(state, state[owner], field, state[value], point);
            if (!field.Type.IsScalar) builder.Checkers.Leaks.Collect(state, Mistakes.Overwritten, assignment);
        }, owner, value);
    }

    private void StoreItem(IOperation target, IOperation collection, Slot value, IOperation source)
    {
        (Slot owner, ProgramPoint point) = (builder.Expressions.Evaluate(collection), builder.At(source));
        foreach (IOperation index in target.ChildOperations.Skip(1)) builder.Expressions.Visit(index);
        builder.Use(owner, builder.At(target.Syntax, collection.Syntax));
        builder.Use(value, point);
        builder.Do("store item", state =>
        {
            // It may replace an item that was there, and a rented array hides what is put in it.
            if (state.Behind(state[owner])?.Protocol == Protocol.Array) state.Escape(state[value]);
            else if (!state[value].Refers) state.Revisit(state[owner], Events.Removed);
            else builder.Checkers.Fields.Store(state, state[owner], null, state[value], point);
        }, owner, value);
    }

    private void StoreElsewhere(IOperation target, Slot value, IOperation source)
    {
        IOperation whole = Outermost(target);
        if (LiesInBuffer(target) || whole is IArrayElementReferenceOperation || whole.ReturnsByRef())
        {
            (Slot referent, ProgramPoint point) =
                (builder.Expressions.Referent(whole), builder.At(whole.Syntax, (whole.Receiver() ?? whole).Syntax));
            builder.Do("write", state => builder.Checkers.Sharing.Write(state, state[referent].View, point), referent);
        }
        else
        {
            foreach (IOperation operand in target.ChildOperations) builder.Use(builder.Expressions.Evaluate(operand), builder.At(operand));
        }

        ExpressionKey key = builder.NewKey();
        if (Types.CanCarry(source.Type))
        {
            builder.Escape(value);
        }
        else if (value != Slot.None && target is IFieldReferenceOperation or IPropertyReferenceOperation && key.Append(target))
        {
            Slot slot = builder.Slots.For(key, target.Type);
            builder.Slots.Assigned.Add(slot);
            builder.Block.Instructions.Add(new("remember", slot, [value], state =>
                state[slot] = state.IsKnown(state[value]) ? state.RangeOf(value) : default));
        }
    }

    private Slot AssignReference(IOperation target, IOperation value)
    {
        Slot referent = builder.Expressions.Referent(value);
        if (target.Named() is { } local && builder.Slots.Variable(local) is not null)
        {
            return Bind(
                local,
                builder.Compute("view", state => state[referent].Kind == ValueKind.View ? state[referent] : default, referent),
                value,
                null);
        }

        if (IsInHeap(value)) Overwrite(value, referent);
        else builder.Escape(referent);
        return Slot.None;
    }
}
