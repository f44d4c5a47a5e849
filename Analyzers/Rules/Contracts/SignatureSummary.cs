namespace AllocGen.Analyzers.Contracts;

/// <summary>Builds the summary of a method whose body is not read, from its row of known APIs, its attributes and its types.</summary>
internal sealed class SignatureSummary
{
    private readonly IMethodSymbol _method;
    private readonly KnownApi _api;
    private readonly KnownTypes _types;
    private readonly SignatureResults _results;
    private readonly bool _isFramework;
    private readonly bool _isAsync;
    private readonly Dictionary<AccessPath, Events> _events = [];
    private readonly List<AccessPath> _assumedLent = [];

    // What happens even if the call throws, what happens if it returns, and what happens on each Boolean result.
    private readonly Outcome _always = new();
    private readonly List<(bool? When, Action<Outcome> Act)> _onReturn = [];

    private SignatureSummary(IMethodSymbol method, KnownApi api, KnownTypes types)
    {
        (_method, _api, _types) = (method, api, types);
        _results = new(method, api, types);
        _isFramework = method.ContainingType.IsFramework() && method.MethodKind != MethodKind.DelegateInvoke;
        _isAsync = StartsWork || (_results.Type.IsTask() && api.Effect is not (CallEffect.Wrap or >= CallEffect.Forward));
    }

    private bool StartsWork => _api.Effect is CallEffect.StartWork or CallEffect.Schedule;

    private bool KeepsFrameworkContract => _isFramework || _method.Bases().Any(other => other.ContainingType.IsFramework());

    private bool ReturnsBoolean => (_results.Type.Delivered() ?? _results.Type).IsBoolean();

    public static MethodSummary Of(IMethodSymbol method, KnownApi api, KnownTypes types) =>
        new SignatureSummary(method, api, types).Build();

    private MethodSummary Build()
    {
        if (_api.Effect == CallEffect.Synchronize) Note(AccessPath.Outside, Events.Synchronized);
        if (_api.Effect != CallEffect.Inspect)
        {
            if (!_method.IsStatic && _method.MethodKind != MethodKind.Constructor && _api.Effect < CallEffect.Forward) PassReceiver();
            foreach (IParameterSymbol parameter in _method.Parameters) Pass(parameter);
        }

        var outcomes = new List<Outcome>();
        if (Throws() is not ThrownExceptions.None and ThrownExceptions throws)
        {
            Outcome failure = _always.Clone();
            (failure.Throws, failure.Explicit) = (throws, _method.NeverReturns() ? new(ThrownExceptions.None) : null);
            outcomes.Add(failure);
        }

        if (_api.Effect != CallEffect.Halt && !_method.NeverReturns())
        {
            bool isConditional = ReturnsBoolean && (_onReturn.Exists(step => step.When is not null) || _results.HasOwnableOutput);
            foreach (bool? result in isConditional ? [true, false] : (bool?[])[null]) outcomes.AddRange(Returning(result));
        }

        return new(outcomes, _events)
        {
            IsAsync = _isAsync,
            IsDetached = _api.Effect == CallEffect.Schedule,
            AssumedLent = _assumedLent,
            Inserted = [.. outcomes.SelectMany(outcome => outcome.Stores)
                .Where(store => store is { Key: { IsNew: false, Field.IsItem: true }, Value.Kind: ShapeKind.Input })
                .Select(store => store.Value.Path!)],
        };
    }

    private IEnumerable<Outcome> Returning(bool? result)
    {
        Outcome outcome = _always.Clone();
        foreach ((bool? when, Action<Outcome> act) in _onReturn)
        {
            if (when is null || when == result) act(outcome);
        }

        if (result is not null) outcome.Stores[AccessPath.Result] = Shape.Constant(Value.Of(result));
        return _results.AddTo(outcome, result);
    }

    private ThrownExceptions Throws()
    {
        if (_method.NeverReturns() && _api.Effect != CallEffect.Halt) return ThrownExceptions.Any;
        if (_api.Throws == ThrownExceptions.None || _method.AssociatedSymbol is not null) return ThrownExceptions.None;
        bool canWait = _isAsync || _method.MethodKind == MethodKind.DelegateInvoke
            || _method.ContainingType?.Name == nameof(CancellationToken)
            || _method.Parameters.Any(parameter => parameter is { IsOptional: false, Type.Name: nameof(CancellationToken) });
        return canWait ? _api.Throws | ThrownExceptions.Wait : _api.Throws;
    }

    private void PassReceiver()
    {
        TypeCategory category = _types.CategoryOf(_method.ContainingType);
        if (category.IsContainer() || category == TypeCategory.TaskSource)
        {
            PassCollection(AccessPath.This);
            return;
        }

        Note(AccessPath.This, Events.Read | _api.Effect switch
        {
            CallEffect.Fill => Events.Written,
            CallEffect.Escape => Events.Escaped,
            CallEffect.StartWork => Events.ReadLate,
            _ when _method.MethodKind is MethodKind.PropertyGet or MethodKind.DelegateInvoke || category == TypeCategory.View =>
                Events.None,
            _ when _isFramework || _api.Effect == CallEffect.Use || OnlyViews(_method.ContainingType) => Events.Mutated,
            _ => Events.Escaped,
        });
    }

    private void PassCollection(AccessPath collection) => Note(collection, _api.Effect switch
    {
        CallEffect.Insert or CallEffect.Synchronize => Events.None,
        CallEffect.Remove => Events.Removed,
        CallEffect.Take or CallEffect.Receive => _results.GivesItem ? Events.ItemsTaken : Events.Removed,
        CallEffect.ReleaseAll => Events.ItemsEnded,
        CallEffect.StartWork => Events.ReadLate,
        CallEffect.WaitAll => Events.Awaited,
        _ => Events.Revisited | Events.Read,
    });

    private void Pass(IParameterSymbol parameter)
    {
        AccessPath path = AccessPath.Parameter(parameter);
        OwnershipMarks marks = parameter.Marks();
        if (parameter.RefKind == RefKind.Out) return;
        if (marks.HasAny(OwnershipMarks.Writable)) Note(path, Events.Written);

        if (parameter.RefKind == RefKind.Ref)
        {
            PassByReference(parameter, path, marks);
        }
        else if (!_types.CanCarry(parameter.Type) || _results.Holds(parameter))
        {
            Note(path, Events.Read);
        }
        else if (marks.HasAny(OwnershipMarks.Consumes))
        {
            Consume(path);
        }
        else if (marks.ConsumedWhen() is { } result)
        {
            OnReturn(path, ReturnsBoolean ? result : null, ReturnsBoolean ? Effect.Consume : Effect.Escape);
        }
        else if (_api.Effect == CallEffect.Return && parameter.Ordinal == 0)
        {
            _always.Effects[path] = Effect.Return;
        }
        else if (_api.Effect == CallEffect.Insert && IsGeneric(parameter) && !parameter.Type.IsRefLikeType)
        {
            Insert(path);
        }
        else
        {
            Note(path, EventsFor(parameter, path));
        }
    }

    private void PassByReference(IParameterSymbol parameter, AccessPath path, OwnershipMarks marks)
    {
        if (_api.Effect >= CallEffect.Forward) return;
        bool isReader = _isFramework && (_types.CategoryOf(parameter.Type) == TypeCategory.View || _api.Effect == CallEffect.Use);
        bool isReplaced = _types.IsReference(parameter.OriginalDefinition.Type) && !marks.HasAny(OwnershipMarks.Consumes);
        if (isReader) Note(path, Events.Read);
        else Note(path, isReplaced ? Events.Read : Events.Escaped);
        if (isReplaced) _onReturn.Add((null, outcome => outcome.Stores[path] = new(ShapeKind.Successor, path)));
        else if (!isReader || !_types.CanCarry(parameter.Type)) _always.Stores[path] = default;
    }

    private void Consume(AccessPath path)
    {
        _always.Effects[path] = Effect.Consume;
        if (_api.Effect == CallEffect.Insert) _onReturn.Add((null, outcome => outcome.Stores[PlaceFor(path)] = Shape.Input(path)));
    }

    // The result of a task belongs to whoever awaits it, and not to whoever holds its source.
    private AccessPath PlaceFor(AccessPath item) =>
        (_types.CategoryOf(_method.ContainingType) == TypeCategory.TaskSource ? AccessPath.Outside : _results.Receiver)
            .Append(Field.Item(item.ToString()));

    private void Insert(AccessPath item)
    {
        // A set's Add says that the item was there already, which is no refusal.
        bool? when = ReturnsBoolean && _method.Name != "Add" ? true : null;
        _onReturn.Add((when, outcome => outcome.Stores[PlaceFor(item)] = Shape.Input(item)));
        bool reachesOtherThreads = _types.CategoryOf(_method.ContainingType) is TypeCategory.Concurrent or TypeCategory.Channel;
        OnReturn(item, when, reachesOtherThreads ? Effect.Send : Effect.None);
    }

    private void OnReturn(AccessPath path, bool? when, Effect effect)
    {
        Note(path, Events.Read);
        if (effect != Effect.None) _onReturn.Add((when, outcome => outcome.Effects[path] = effect));
    }

    private Events EventsFor(IParameterSymbol parameter, AccessPath path)
    {
        TypeCategory category = _types.CategoryOf(parameter.Type);
        bool isOpenEnded = _method.MethodKind is MethodKind.Constructor or MethodKind.DelegateInvoke;
        Events lent = _isAsync && !parameter.Type.IsRefLikeType ? Events.Read | Events.ReadLate : Events.Read;
        if (_api.Effect is CallEffect.Escape or CallEffect.Forward or CallEffect.Exchange)
        {
            return _api.Effect == CallEffect.Escape ? Events.Escaped : Events.None;
        }

        // Work that is given an object may end what is in it, and will read the views in it.
        Events given = _isAsync ? Events.Escaped | Events.ReadLate : Events.Escaped;
        if (StartsWork) return (parameter.Type.IsBox() && !category.IsContainer()) || IsGeneric(parameter) ? given : lent;

        if (_api.Effect == CallEffect.WaitAll) return Events.Awaited;
        if (category == TypeCategory.Mark || _api.Effect == CallEffect.Identity) return Events.None;
        if (IsGeneric(parameter) && _api.Effect is not (CallEffect.Use or CallEffect.Copy))
        {
            return category is TypeCategory.View or TypeCategory.Handle ? lent : given;
        }

        if (category.IsContainer() && (_isFramework || _method.ContainingType.IsAllocGen()))
        {
            if (!path.Equals(_results.Receiver))
            {
                return _method.MethodKind == MethodKind.Constructor ? Events.Revisited : Events.ItemsLeft | Events.Read;
            }

            PassCollection(path);
            return Events.None;
        }

        bool isAssumed = _api.Effect == CallEffect.Default && !_method.ContainingType.IsAllocGen() && !parameter.Type.IsRefLikeType;
        if (isAssumed && (category.IsOwnable() || (category is TypeCategory.View or TypeCategory.Array && !KeepsFrameworkContract)))
        {
            _assumedLent.Add(path);
        }

        switch (category)
        {
            case TypeCategory.View or TypeCategory.Handle:
                // A number is only an address to the code that reads from it.
                if (parameter.Type is not IPointerTypeSymbol && parameter.Type.IsAddress()
                    && !_method.IsExtern && _api.Effect != CallEffect.Use)
                {
                    return Events.None;
                }

                return lent | (Writes(parameter) ? Events.Written : Events.None) | (MayKeepView(parameter) ? Events.Escaped : Events.None);
            case TypeCategory.Array:
                return MayKeepArray() ? Events.Read | Events.Escaped : lent;
            case TypeCategory.Reference or TypeCategory.Map or TypeCategory.Scope or TypeCategory.Arena when !isOpenEnded:
                return Events.Read;
            case TypeCategory.Reference or TypeCategory.Map or TypeCategory.Scope:
                return Events.Read | Events.Escaped;
            default:
                return OnlyCallsInto(parameter) ? Events.Read | Events.Mutated : given;
        }
    }

    // The extension methods of .NET take a writable span even to search it.
    private bool Writes(IParameterSymbol parameter) =>
        parameter.OriginalDefinition.Type.Name is "Span" or "Memory" && !_results.IsView
        && (!(_isFramework && _method.IsExtensionMethod && parameter.Ordinal == 0) || _api.Effect == CallEffect.Fill);

    private bool MayKeepView(IParameterSymbol parameter) =>
        !parameter.Type.IsRefLikeType && !_results.IsView && (_method.MethodKind == MethodKind.Constructor || _results.CanHoldAnything);

    // A method that reads or fills an array says how far it got. Any other may be taking the array over.
    private bool MayKeepArray()
    {
        if (KeepsFrameworkContract) return _method.MethodKind == MethodKind.PropertySet;
        return !(_results.Type.Delivered() ?? _results.Type).IsInteger();
    }

    // A stream or writer is lent to a method of .NET's, unless that returns something that could close it later.
    private bool OnlyCallsInto(IParameterSymbol parameter) =>
        parameter.Type.Name == "IBufferWriter" || _api.Effect == CallEffect.Use
        || (_isFramework && parameter.Type.Name == "Stream" && _method.MethodKind == MethodKind.Ordinary && !_results.CanHoldAnything);

    private bool OnlyViews(ITypeSymbol type) => type.IsRefLikeType && !_types.HoldsBuffers(type);

    private static bool IsGeneric(IParameterSymbol parameter) =>
        parameter.OriginalDefinition.Type.WithoutNullable() is ITypeParameterSymbol type
        && !type.ConstraintTypes.Any(constraint => constraint.Name == "IBuffer");

    private void Note(AccessPath path, Events events)
    {
        if (events != Events.None) _events[path] = (_events.TryGetValue(path, out Events known) ? known : Events.None) | events;
    }
}
