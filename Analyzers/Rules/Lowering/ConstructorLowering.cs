using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Lowers what makes an object: constructors, tuples, arrays, collection expressions and copies of structs.</summary>
internal sealed class ConstructorLowering(FunctionBuilder builder)
{
    private KnownTypes Types => builder.Types;

    /// <summary>The fields and properties that are given a value before the constructor's body runs.</summary>
    public static IEnumerable<ISymbol> InitializersOf(IMethodSymbol constructor) =>
        constructor.Declaration() is ConstructorDeclarationSyntax { Initializer: { } chained }
            && chained.IsKind(SyntaxKind.ThisConstructorInitializer)
            ? []
            : constructor.ContainingType.OriginalDefinition.GetMembers()
                .Where(member => member is IFieldSymbol or IPropertySymbol && !member.IsStatic
                && member.Declaration() is VariableDeclaratorSyntax { Initializer: not null }
                    or PropertyDeclarationSyntax { Initializer: not null });

    /// <summary>Whether a call of the constructor is followed into the object that it builds.</summary>
    public static bool IsFollowed(IMethodSymbol constructor, KnownTypes types) =>
        types.IsInSource(constructor) && types.CategoryOf(constructor.ContainingType) == TypeCategory.Other
            && !constructor.ContainingType.IsAllocGen();

    /// <summary>Whether the constructor has a body, or is a primary one that passes arguments to its base.</summary>
    public static bool HasCode(IMethodSymbol constructor) => constructor.Declaration()
        is ConstructorDeclarationSyntax or TypeDeclarationSyntax { BaseList.Types: [PrimaryConstructorBaseTypeSyntax, ..] };

    public Slot New(IObjectCreationOperation creation)
    {
        if (creation.Constructor is not { } constructor) return Slot.None;
        if (constructor.IsImplicitlyDeclared && creation.Type is { IsValueType: true }) return Default(creation);
        Operand?[] operands = builder.Calls.Evaluate(constructor, creation.Arguments);
        builder.WholeArrays.Check(constructor, operands);
        if (!IsFollowed(constructor, Types))
        {
            Slot made = builder.Calls.Apply(creation, constructor, builder.Member.Summaries.BySignature(constructor), operands);
            if (creation.Type.IsNullable()) return operands.ElementAtOrDefault(1)?.Slot ?? Slot.None;
            return builder.Compute("new", state => state[made].Refers ? state[made] : Value.Present, made);
        }

        // What a base class puts in its fields is known only from a constructor that is written out.
        bool startsZeroed = creation.Type!.BaseType?.SpecialType is SpecialType.System_Object or SpecialType.System_ValueType or null
            || constructor.Declaration() is ConstructorDeclarationSyntax;
        Slot holder = Holder(creation, Protocol.Holder, startsZeroed);
        operands[0] = new(creation, holder, null);
        Construct(creation, constructor, operands);
        return holder;
    }

    /// <summary>Lowers <c>this(...)</c> or <c>base(...)</c>.</summary>
    public Slot Chain(IInvocationOperation call)
    {
        Operand?[] operands = builder.Calls.Evaluate(call.TargetMethod, call.Arguments);
        operands[0] = new(call, builder.This, null);
        if (IsFollowed(call.TargetMethod, Types)) Construct(call, call.TargetMethod, operands);
        else EscapeAll(operands.Skip(1));
        return Slot.None;
    }

    public Slot Default(IOperation operation)
    {
        bool isHolder = operation.Type is { TypeKind: TypeKind.Struct } type && !type.IsNullable()
            && Types.CategoryOf(type) is TypeCategory.Other or TypeCategory.Tuple && Types.HoldsBuffersOrViews(type);
        return isHolder
            ? Holder(operation, Protocol.Holder, startsZeroed: true)
            : builder.Constant(operation.Type is null ? default : builder.TypeOf(operation.Type).Zero);
    }

    public Slot Tuple(ITupleOperation tuple)
    {
        List<(IOperation Element, Slot Slot)> elements =
            [.. tuple.Elements.Select(element => (element, builder.Expressions.ValueToKeep(element)))];
        if (tuple.Type is not INamedTypeSymbol { IsTupleType: true } type || type.TupleElements.Length != elements.Count)
        {
            foreach ((_, Slot slot) in elements) builder.Escape(slot);
            return Slot.None;
        }

        Slot holder = Holder(tuple, Protocol.Holder, startsZeroed: false);
        for (int i = 0; i < elements.Count; i++) Put(holder, type.TupleElements[i], elements[i].Slot, builder.At(elements[i].Element));
        return holder;
    }

    public Slot Array(IArrayCreationOperation creation)
    {
        foreach (IOperation size in creation.DimensionSizes) builder.Expressions.Visit(size);
        Slot array = Collection(creation, creation.Initializer?.ElementValues ?? (IEnumerable<IOperation>)[]);
        bool isEmpty = creation.DimensionSizes.FirstOrDefault()?.ConstantValue is { HasValue: true, Value: 0 };
        return (isEmpty ? null : PlainArray(creation, creation.Type)) ?? array;
    }

    /// <summary>An array that is no pool's. Null where that cannot matter.</summary>
    public Slot? PlainArray(IOperation creation, ITypeSymbol? type)
    {
        if (!Types.ChecksArrayPool || type is not IArrayTypeSymbol || Types.CategoryOf(type) != TypeCategory.Array) return null;
        if (!builder.Member.Variables.MayReturnArrays && !PoolMentions.AreIn(builder.Member.Owner.ContainingType)) return null;

        ProgramPoint point = builder.At(creation.Syntax);
        return builder.Compute("new array", state =>
            state.Create(Protocol.Array, point, Status.Foreign) is { } plain
                ? state.Put(plain with { IsCertain = true }).Value
                : Value.Present);
    }

    public Slot Collection(IOperation collection, IEnumerable<IOperation> elements)
    {
        bool holdsItems = Types.CategoryOf(collection.Type).IsContainer();
        Slot holder = holdsItems ? Holder(collection, Protocol.Collection, startsZeroed: false) : builder.Constant(Value.Present);
        foreach (IOperation element in elements.Where(element => !element.ConstantValue.HasValue))
        {
            bool isSpread = element.Syntax is SpreadElementSyntax || element.Syntax.Parent is SpreadElementSyntax;
            IOperation source = element.Syntax is SpreadElementSyntax ? element.ChildOperations.FirstOrDefault() ?? element : element;
            (Slot item, ProgramPoint point) = (builder.Expressions.Evaluate(source), builder.At(source));
            builder.Use(item, point);
            if (holdsItems)
            {
                builder.Do(
                    "add item",
                    state => state.AddItem(state[holder], isSpread ? SomeItem(state, state[item], point) : state[item], point),
                    holder,
                    item);
            }
            else if (!isSpread)
            {
                builder.Escape(item);
            }
        }

        return holder;
    }

    /// <summary>Copies a struct that is read from a variable, if one of the two could be changed afterwards.</summary>
    public Slot CopyIfMutable(Slot slot, IOperation value)
    {
        bool isStored = builder.Source(value) is ILocalReferenceOperation or IParameterReferenceOperation
            or IMemberReferenceOperation or IInstanceReferenceOperation;
        return isStored && value.Type is { TypeKind: TypeKind.Struct, IsReadOnly: false } type
            && Types.CategoryOf(type) is TypeCategory.Other or TypeCategory.Tuple
            && Types.HoldsBuffersOrViews(type) ? Copy(slot, value) : slot;
    }

    public Slot Copy(Slot slot, IOperation value)
    {
        if (value.Type is not { } type || slot == Slot.None) return Slot.None;
        List<Field> fields = [.. Types.StorageOf(type).Concat(Types.PrimaryParametersOf(type).Where(parameter => parameter.IsCaptured()))
            .Where(storage => KnownTypes.TypeOf(storage) is { } part && (part.IsFlag() || Types.CanCarry(part)))
            .Select(storage => Field.Of(storage, Types))];
        ProgramPoint point = builder.At(value.Syntax);
        if (Types.IsInSource(type) || type.IsTupleType)
        {
            return builder.Compute("copy struct", state => state.Copy(state[slot], fields, point), slot);
        }

        builder.Escape(slot);
        return Slot.None;
    }

    private static Value SomeItem(State state, Value collection, ProgramPoint point)
    {
        // What the function put there now has a second home, and may be ended through either.
        state.Revisit(collection, Events.Revisited);
        if (collection.Refers && state.IsLocal(collection.Id)) state.Drain(collection, Events.ItemsLeft);
        return SequenceChecker.Peek(state, collection, StaticType.Any, endsIteration: true, point, null);
    }

    private Slot Holder(IOperation creation, Protocol protocol, bool startsZeroed)
    {
        ProgramPoint point = builder.At(creation.Syntax);
        bool isValueLike = creation.Type is { } type && Types.IsValueLike(type);
        return builder.Compute($"new {creation.Type?.Name}", state =>
        {
            if (state.Create(protocol, point, Status.Foreign) is not { } holder) return Value.Present;
            state.Objects[holder.Id].IsValueLike = isValueLike;
            return state.Put(holder with { IsCertain = startsZeroed }).Value;
        });
    }

    private void Put(Slot holder, ISymbol storage, Slot value, ProgramPoint point)
    {
        if (KnownTypes.TypeOf(storage) is not { } type || !(type.IsFlag() || Types.CanCarry(type))) return;
        Field field = Field.Of(storage, Types);
        if (!field.Type.IsScalar) builder.Use(value, point);
        builder.Do(
            $"store {storage.Name}",
            state => builder.Checkers.Fields.Store(state, state[holder], field, state[value], point),
            holder,
            value);
    }

    private void Construct(IOperation call, IMethodSymbol constructor, Operand?[] operands)
    {
        Slot holder = operands[0]!.Slot;
        bool isPrimary = constructor.IsPrimaryConstructor();
        bool isPositional = isPrimary && constructor.ContainingType.IsRecord;
        List<Slot> consumed = isPositional ? [] : builder.Calls.HonourAttributes(operands);
        List<Operand> primary = isPrimary ? [.. operands.Skip(1).OfType<Operand>()] : [];
        foreach (Operand operand in primary)
        {
            ProgramPoint point = builder.At(operand.Source, isInCallee: !isPositional);
            Put(holder, operand.Parameter!, operand.Slot, point);
            if (isPositional && constructor.ContainingType.GetMembers(operand.Parameter!.Name) is [IPropertySymbol property])
            {
                Put(holder, property, operand.Slot, point);
            }
        }

        foreach (ISymbol member in InitializersOf(constructor))
        {
            if (builder.Member.Inferred.Of(member) is { } initializer) builder.Calls.Apply(call, null, initializer, [operands[0]]);
            else Put(holder, member, Slot.None, builder.At(call.Syntax));
        }

        if (HasCode(constructor)) RunBody(call, constructor, operands);
        foreach (Operand operand in primary.Where(operand => isPositional || !operand.Parameter!.OriginalDefinition.IsCaptured()))
        {
            Put(holder, operand.Parameter!, Slot.None, builder.At(call.Syntax));
        }

        builder.Calls.Disown(consumed);
    }

    private void RunBody(IOperation call, IMethodSymbol constructor, Operand?[] operands)
    {
        MethodSummary? inferred = builder.Calls.InferredFor(constructor);
        builder.Calls.Apply(call, constructor, inferred ?? SummaryProvider.Tangled(constructor), operands);
    }

    private void EscapeAll(IEnumerable<Operand?> operands)
    {
        foreach (Operand operand in operands.OfType<Operand>()) builder.Escape(operand.Slot);
    }
}
