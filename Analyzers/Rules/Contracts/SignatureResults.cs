namespace AllocGen.Analyzers.Contracts;

/// <summary>Decides, for a method whose body is not read, what its result and its <see langword="out"/> arguments are, and whose.</summary>
internal sealed class SignatureResults(IMethodSymbol method, KnownApi api, KnownTypes types)
{
    private readonly bool _isFramework = method.ContainingType.IsFramework();
    private readonly bool _isConstructor = method.MethodKind == MethodKind.Constructor;

    /// <summary>The type of the call's value.</summary>
    public ITypeSymbol Type { get; } = method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType;

    public AccessPath Receiver => AccessPath.Argument(method.IsStatic && !method.Parameters.IsEmpty ? 1 : 0);

    public bool HasOwnableOutput =>
        Outputs.Any(output => types.CategoryOf(output.Type).IsOwnable() || (Takes && types.HoldsBuffers(output.Type)));

    /// <summary>Whether the caller gets to see an item that the method removes.</summary>
    public bool GivesItem => Outputs.Any() || !(Type.IsBoolean() || method.ReturnsVoid);

    public bool IsView => Viewed(Type) is not null;

    /// <summary>Whether the result is some object that could keep an argument.</summary>
    public bool CanHoldAnything =>
        (method.OriginalDefinition.ReturnType is { } declared && declared.IsTask()
            ? declared.Delivered()
            : method.OriginalDefinition.ReturnType)
        is { IsReferenceType: true, TypeKind: not (TypeKind.Array or TypeKind.TypeParameter), SpecialType: not SpecialType.System_String };

    private bool Takes => api.Effect is CallEffect.Take or CallEffect.Receive;

    private IEnumerable<IParameterSymbol> Outputs => method.Parameters.Where(parameter => parameter.RefKind == RefKind.Out);

    /// <summary>Whether the result is built round this argument, so that the call itself does nothing to it.</summary>
    public bool Holds(IParameterSymbol parameter) => api.Effect == CallEffect.Wrap || method.IsPositional() || IsDecorated(parameter);

    /// <summary>Completes an outcome with its results. There are two if a result may be null, or may leave a stream open.</summary>
    public IEnumerable<Outcome> AddTo(Outcome outcome, bool? result)
    {
        foreach (IParameterSymbol output in Outputs) AddOutput(outcome, output, result);
        if (result is not null || method.ReturnsVoid && !_isConstructor || api.Effect is CallEffect.Inspect or >= CallEffect.Forward)
        {
            return [outcome];
        }

        if (method.Parameters.FirstOrDefault(IsDecorated) is { } stream) return Decorate(outcome, stream);
        if (api.Effect == CallEffect.Wrap || method.IsPositional()) return [Wrap(outcome)];

        Outcome empty = outcome.Clone();
        ITypeSymbol declared = method.OriginalDefinition.ReturnType;
        ITypeSymbol delivered = Type.IsTask() ? Type.Delivered() ?? Type : Type;
        bool isBorrowed = method.RefKind != RefKind.None || method.AssociatedSymbol is not null || method.ReturnsBorrowed();
        AddValue(outcome, AccessPath.Result, delivered, _isConstructor ? Type : declared.Delivered() ?? declared, isBorrowed);
        if (!delivered.IsNullable() || outcome.Created.Count == 0) return [outcome];
        empty.Stores[AccessPath.Result] = Shape.Constant(Value.Null);
        return [outcome, empty];
    }

    /// <summary>The fields through which a struct, tuple or record that is only there to carry a buffer holds references.</summary>
    public static List<ISymbol> CargoOf(ITypeSymbol type, KnownTypes types)
    {
        if (!types.HoldsBuffers(type) || types.CategoryOf(type) is not (TypeCategory.Other or TypeCategory.Tuple)) return [];
        bool hasBehaviour = type.GetMembers()
            .Any(member => member is IMethodSymbol { MethodKind: MethodKind.Ordinary, IsStatic: false } other && !other.IsDispose());
        if (!types.IsValueLike(type) && (hasBehaviour || !types.IsInSource(type))) return [];

        // A message that brings a way to answer may only lend its buffer until the answer comes.
        List<ISymbol> storage = [.. types.StorageOf(type), .. types.PrimaryParametersOf(type).Where(parameter => parameter.IsCaptured())];
        bool isAnswered = storage.Select(KnownTypes.TypeOf).Any(part =>
            part?.TypeKind == TypeKind.Delegate || types.CategoryOf(part) is TypeCategory.TaskSource or TypeCategory.Threading);
        return isAnswered ? [] : storage.FindAll(part => types.IsReference(KnownTypes.TypeOf(part)));
    }

    private void AddOutput(Outcome outcome, IParameterSymbol output, bool? result)
    {
        AccessPath place = AccessPath.Parameter(output);
        outcome.Stores[place] = default;
        if (result == false)
        {
            if (types.CategoryOf(output.Type).IsOwnable()) outcome.Stores[place] = Shape.Constant(StaticType.Of(output.Type, types).Zero);
            return;
        }

        // A status code says whether there is a result, in a way that only its author knows.
        bool hasStatus = method.ReturnType.TypeKind == TypeKind.Enum || (method.IsTry() && !method.ReturnType.IsBoolean());
        bool isBorrowed = hasStatus || method.Name == "Deconstruct" || output.Marks().HasAny(OwnershipMarks.Borrowed);
        if (api.Effect < CallEffect.Forward) AddValue(outcome, place, output.Type, output.OriginalDefinition.Type, isBorrowed);
    }

    private void AddValue(Outcome outcome, AccessPath place, ITypeSymbol type, ITypeSymbol declared, bool isBorrowed)
    {
        if (!types.CanCarry(type) && Viewed(type) is null) return;
        TypeCategory category = types.CategoryOf(type);
        bool isOfCollection = _isFramework && !_isConstructor
            && types.CategoryOf(method.IsStatic ? method.Parameters.FirstOrDefault()?.Type : method.ContainingType).IsContainer();
        if (api.Effect == CallEffect.Rent)
        {
            outcome.Create(place, new(category == TypeCategory.MemoryOwner ? Protocol.MemoryOwner : Protocol.Array, Status.Owned));
        }
        else if (type.IsSequence() && (Takes || !_isFramework))
        {
            bool gives = !isBorrowed && (Takes || (api.Effect == CallEffect.Default && declared is not ITypeParameterSymbol));
            Yield yield = !gives ? Yield.Borrowed : api.Effect == CallEffect.Receive ? Yield.Received : Yield.Owned;
            outcome.Create(place, new(Protocol.Sequence, Status.Foreign) { Yield = yield });
            if (Takes) outcome.Stores[AccessPath.New(place).Append(Field.Item("source"))] = new(ShapeKind.Item, Receiver);
        }
        else if (!isBorrowed && AddOwned(outcome, place, type, declared))
        {
            return;
        }
        else if (_isConstructor && type.IsSlice() && method.Parameters is [{ Type: IArrayTypeSymbol array } whole, ..]
            && types.CategoryOf(array) == TypeCategory.Collection)
        {
            outcome.Stores[place] = new(ShapeKind.Slice, AccessPath.Parameter(whole));
        }
        else if (category.IsContainer() && _isFramework
            && (_isConstructor || api.Effect == CallEffect.CreateChannel || method.Name.StartsWith("To", StringComparison.Ordinal)))
        {
            AddCollection(outcome, place);
        }
        else if (isOfCollection && api.Effect != CallEffect.StartWork)
        {
            outcome.Stores[place] = new(declared.IsSlice() ? ShapeKind.Slice : ShapeKind.Item, Receiver);
        }
        else if (Viewed(type) is { } viewed)
        {
            outcome.Stores[place] = Shape.ViewOf(viewed);
        }
        else if (_isConstructor && category == TypeCategory.Arena)
        {
            outcome.Create(place, new(Protocol.Arena, Status.Foreign) { IsCertain = true });
        }
        else if (_isConstructor && category == TypeCategory.Other)
        {
            outcome.Create(place, new(Protocol.Holder, Status.Foreign));
        }
    }

    private bool AddOwned(Outcome outcome, AccessPath place, ITypeSymbol type, ITypeSymbol declared)
    {
        TypeCategory category = types.CategoryOf(type);
        bool isOurs = method.ContainingType.IsAllocGen()
            || (api.Effect == CallEffect.Use && types.CategoryOf(method.ContainingType) is TypeCategory.Source or TypeCategory.Reference);

        // Generic code does not know that it handles a reference, so it is as likely to pick one as to give it up.
        bool isGeneric = declared.WithoutNullable() is ITypeParameterSymbol
            && !types.IsReference(declared) && !Takes && api.Effect != CallEffect.StartWork;
        if (isGeneric || api.Effect == CallEffect.Peek || (_isConstructor && category != TypeCategory.Owner)) return false;
        var owned = new NewObject(StaticType.Of(type, types).Protocol, Status.Owned)
        {
            IsCertain = isOurs,
            IsAssumed = !isOurs && !_isFramework,
            Sharing = api.Effect switch
            {
                CallEffect.Receive => Sharing.Possible,
                CallEffect.WrapReadOnly => Sharing.ReadOnly,
                _ => Sharing.None,
            },
            TakenFrom = Takes ? Receiver : null,
        };

        // Writers and leases are as often lent out as given, and only AllocGen's own members say which.
        if (category.IsOwnable() && (category != TypeCategory.Owner || isOurs || type.Name == "BufferSequence"))
        {
            outcome.Create(place, owned);
            return true;
        }

        // Beside a flag or a count, a reference may be there only sometimes. Beside other references it is the receiver's.
        bool isAllReferences =
            type is INamedTypeSymbol { IsTupleType: true } tuple && tuple.TupleElements.All(element => types.IsReference(element.Type));
        bool isMessage = Takes && types.CategoryOf(method.ContainingType) is TypeCategory.Channel or TypeCategory.Concurrent;
        if (!(isAllReferences || isMessage) || CargoOf(type, types) is not { Count: > 0 } cargo) return false;
        outcome.Create(place, new(Protocol.Holder, Status.Foreign) { IsValueLike = true, TakenFrom = owned.TakenFrom });
        foreach (ISymbol part in cargo)
        {
            NewObject reference = owned with { Protocol = Protocol.Reference, IsDoubtful = Takes, Sharing = Sharing.None };
            outcome.Create(AccessPath.New(place).Append(Field.Of(part, types)), reference);
        }

        return true;
    }

    // A copy of a collection holds items that are still the original's.
    private void AddCollection(Outcome outcome, AccessPath place)
    {
        outcome.Create(place, new(Protocol.Collection, Status.Foreign));
        AccessPath? original = method.IsStatic || _isConstructor
            ? method.Parameters.Where(parameter => types.CategoryOf(parameter.Type).IsContainer())
                .Select(AccessPath.Parameter)
                .FirstOrDefault()
            : AccessPath.This;
        if (original is not null) outcome.Stores[AccessPath.New(place).Append(Field.Item("copied"))] = new(ShapeKind.Item, original);
    }

    // The views that .NET makes of a view, such as a slice, a cast or a reader, show the same memory.
    private AccessPath? Viewed(ITypeSymbol type)
    {
        TypeCategory category = types.CategoryOf(type);
        bool isByRef = method.RefKind != RefKind.None && type.Is(Type);
        bool isSegment = category == TypeCategory.Array && (type.IsValueType || (type.Name.Length == 0 && method.Name == "GetBuffer"));
        if (!_isFramework || api.Effect is CallEffect.Copy or CallEffect.Inspect
            || !(category == TypeCategory.View || isByRef || isSegment))
        {
            return null;
        }

        if (!method.IsStatic && !_isConstructor)
        {
            return types.CategoryOf(method.ContainingType) is TypeCategory.View or TypeCategory.Array ? AccessPath.This : null;
        }

        // A document holds UTF-8, so it converts text to bytes of its own.
        bool isText = method.Parameters is [{ Type: INamedTypeSymbol { TypeArguments: [{ SpecialType: SpecialType.System_Char }] } }, ..];
        if (isText && type.Name == "JsonDocument") return null;

        // What lives on the heap cannot hold a span.
        bool canHoldSpan = type.IsRefLikeType || isByRef || type.IsAddress();
        return method.Parameters
            .Where(parameter => parameter.RefKind != RefKind.Out && (canHoldSpan || !parameter.Type.IsRefLikeType))
            .Where(parameter =>
                types.CategoryOf(parameter.Type) is TypeCategory.View or TypeCategory.Array
                    || (canHoldSpan && parameter.RefKind != RefKind.None))
            .Select(AccessPath.Parameter)
            .FirstOrDefault();
    }

    private Outcome Wrap(Outcome outcome)
    {
        TypeCategory category = types.CategoryOf(Type);
        if (method.Parameters.IsEmpty) return outcome;

        // A segment stands for its array, and one kind of task for the other.
        if (category == TypeCategory.Array
            || (category == TypeCategory.Task && method.OriginalDefinition.Parameters[0].Type is not ITypeParameterSymbol))
        {
            outcome.Stores[AccessPath.Result] = Shape.Input(AccessPath.Argument(1));
            return outcome;
        }

        var holder = new NewObject(category == TypeCategory.Task ? Protocol.Task : Protocol.Holder, Status.Foreign) { IsValueLike = true };
        AccessPath made = outcome.Create(AccessPath.Result, holder).Path!;
        foreach (IParameterSymbol parameter in method.Parameters)
        {
            if (FieldFor(parameter, category) is { } field)
            {
                outcome.Stores[made.Append(field)] = Shape.Input(AccessPath.Parameter(parameter));
            }
            else
            {
                outcome.Effects[AccessPath.Parameter(parameter)] = Effect.Escape;
            }
        }

        return outcome;
    }

    private Field? FieldFor(IParameterSymbol parameter, TypeCategory category)
    {
        if (category == TypeCategory.Task) return Field.Result;
        string name = category == TypeCategory.Tuple
            ? char.ToUpperInvariant(parameter.Name[0]) + parameter.Name.Substring(1)
            : parameter.Name;
        return Type.GetMembers(name).FirstOrDefault(member => member is IFieldSymbol or IPropertySymbol) is { } storage
            ? Field.Of(storage, types)
            : null;
    }

    private bool IsDecorated(IParameterSymbol parameter) =>
        _isFramework && _isConstructor && parameter is { Ordinal: 0, Type.Name: "Stream" }
            && Type.IsDisposable() && Type.Name != "Utf8JsonWriter";

    private IEnumerable<Outcome> Decorate(Outcome closing, IParameterSymbol stream)
    {
        Outcome leavingOpen = closing.Clone();
        AccessPath decorator = closing.Create(AccessPath.Result, new(Protocol.Decorator, Status.Foreign)).Path!;
        closing.Stores[decorator.Append(Field.Inner)] = Shape.Input(AccessPath.Parameter(stream));
        if (method.Parameters.FirstOrDefault(parameter => parameter.Name == "leaveOpen") is not { } flag) return [closing];
        closing.Preconditions[AccessPath.Parameter(flag)] = Value.Of(false);
        leavingOpen.Preconditions[AccessPath.Parameter(flag)] = Value.Of(true);
        return [closing, leavingOpen];
    }
}
