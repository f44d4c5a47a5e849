namespace AllocGen.Analyzers.Inference;

/// <summary>Says what one exit state shows, in terms that a caller can resolve.</summary>
internal sealed class OutcomeBuilder(State state, Thrown? thrown)
{
    private const int MaxDepth = 4;

    private readonly Outcome _outcome =
        new() { Throws = thrown?.Possible ?? ThrownExceptions.None, Explicit = thrown is { IsExplicit: true } ? thrown : null };
    private readonly Dictionary<int, AccessPath> _named = [];
    private readonly List<(AccessPath Place, Value View)> _views = [];

    public Outcome Build(Slot result, List<(AccessPath Path, Slot Slot, Value Initial)> outputs)
    {
        if (thrown is null) Store(AccessPath.Result, state[result], 0);
        foreach ((AccessPath path, Slot slot, Value initial) in outputs)
        {
            if (state[slot] != initial) Store(path, state[slot], 0);
        }

        foreach (Binding binding in state.Bindings)
        {
            if (binding.Slot is not null || state.Objects[binding.Owner].Path is not { } owner) continue;
            if (!binding.IsFact) StorePart(owner, binding, 0);
            else if (binding.Fact == Fact.Constraint) _outcome.Preconditions[owner] = binding.Value;
            else _outcome.Effects[owner] = binding.Fact == Fact.Used ? Effect.Use : Effect.Reset;
        }

        foreach (Resource resource in state.Resources)
        {
            if (state.Objects[resource.Id].Path is { } input && EffectOf(resource) is { } effect) _outcome.Effects[input] = effect;
        }

        // A view names an object that some other place holds, and so comes last.
        foreach ((AccessPath place, Value view) in _views) Put(place, ViewOf(view, place));
        return _outcome;
    }

    private static Effect? EffectOf(Resource resource) => resource switch
    {
        { Status: Status.Ended, Ending: Ending.Release } => Effect.Release,
        { Status: Status.Ended, Ending: Ending.Return } => Effect.Return,
        { Status: Status.Ended } => Effect.Dispose,
        { Status: Status.Consumed } => Effect.Consume,
        { Status: Status.Sent } => Effect.Send,
        { Status: Status.Escaped or Status.Error } => Effect.Escape,
        _ => null,
    };

    private void StorePart(AccessPath owner, Binding part, int depth) =>
        Store(
            owner.Append(part.IsItem ? Field.Item(ItemName(owner, part.Value)) : state.Objects.FieldAt(part.FieldNumber)),
            part.Value,
            depth);

    // The same item gets the same name on each outcome.
    private string ItemName(AccessPath owner, Value item)
    {
        string kind = item.Kind == ValueKind.View ? "view " : "";
        if (state.Objects[item.Id].Path is { } input) return kind + input;
        int before = _outcome.Stores.Keys.Concat(_views.Select(view => view.Place))
            .Count(place => place.Field?.IsItem == true && owner.Equals(place.Parent));
        return $"{kind}{state.Behind(item)!.Protocol} {before}";
    }

    private void Store(AccessPath place, Value value, int depth)
    {
        if (value.Kind == ValueKind.View) _views.Add((place, value));
        else Put(place, value.Refers ? ShapeOf(value, place, depth) : Shape.Constant(value));
    }

    private void Put(AccessPath place, Shape shape)
    {
        bool saysNothing = shape.Kind == ShapeKind.Unknown && (place.Field?.IsItem == true || place.Equals(AccessPath.Result));
        if (!saysNothing) _outcome.Stores[place] = shape;
    }

    private Shape ShapeOf(Value value, AccessPath place, int depth)
    {
        AbstractObject known = state.Objects[value.Id];
        if (known.Path is { } input) return Shape.Input(input);
        if (_named.TryGetValue(value.Id, out AccessPath? name)) return new(ShapeKind.New, name);
        if (state.Find(value.Id) is not { } resource)
        {
            ShapeKind kind = known.IsSlice ? ShapeKind.Slice : ShapeKind.Item;
            while (known is { Path: null, Whole: { } whole }) known = whole;
            return known.Path is { } collection ? new(kind, collection) : default;
        }

        if (resource.Status != Status.Owned && !resource.IsContainer) return default;
        if (depth >= MaxDepth)
        {
            foreach (Value part in state.Contents(value))
            {
                state.HistoryOf(part.Id).Events |= part.Kind == ValueKind.Object ? Events.Escaped : Events.None;
            }

            return default;
        }

        Shape made = _outcome.Create(place, Describe(resource));
        _named[value.Id] = made.Path!;
        foreach (Binding part in state.PartsOf(value.Id).FindAll(part => !part.IsFact)) StorePart(made.Path!, part, depth + 1);
        return made;
    }

    private Shape ViewOf(Value view, AccessPath place)
    {
        if (state.Objects[view.Id].Path is { } input) return state.Find(view.Id)?.Status == Status.Ended ? default : Shape.ViewOf(input);
        if (_named.TryGetValue(view.Id, out AccessPath? name)) return new(ShapeKind.New, name) { IsView = true };
        Resource? viewed = state.Find(view.Id);
        bool isInArena = viewed is { Protocol: Protocol.Allocation, Status: Status.Foreign, Depth: >= 0 };

        // A rented array of which only a view comes out is the caller's to return, by way of that view.
        bool isHandedOver = viewed is { Protocol: Protocol.Array, Status: Status.Owned } && place.Equals(AccessPath.Result);
        return isInArena || isHandedOver ? _outcome.Create(place, Describe(viewed!)) with { IsView = true } : default;
    }

    private NewObject Describe(Resource resource) => new(resource.Protocol, resource.Status)
    {
        IsCertain = resource.IsCertain,
        IsDoubtful = resource.IsDoubtful,
        IsValueLike = state.Objects[resource.Id].IsValueLike,
        IsAssumed = state.HistoryOf(resource.Id).IsAssumedOwned,

        // Whether a result may be written is not judged across a call, unless it shares a buffer that the caller has.
        Sharing = resource.Sharing == Sharing.ReadOnly ? Sharing.ReadOnly : Sharing.None,
        Yield = resource.Yield,
        GroupOf = resource.Group > 0 && resource.Protocol != Protocol.Map ? state.Objects[resource.Group].Path : null,
    };
}
