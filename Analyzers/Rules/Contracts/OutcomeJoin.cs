namespace AllocGen.Analyzers.Contracts;

/// <summary>Makes one outcome of two. What they disagree on becomes unknown, so that nothing is reported about it.</summary>
internal sealed class OutcomeJoin
{
    private readonly Outcome _first;
    private readonly Outcome _second;
    private readonly bool _dependsOnFlag;
    private readonly Outcome _joined = new();
    private readonly HashSet<AccessPath> _lost = [];
    private readonly HashSet<AccessPath> _replaced = [];

    private OutcomeJoin(Outcome first, Outcome second, bool dependsOnFlag) =>
        (_first, _second, _dependsOnFlag) = (first, second, dependsOnFlag);

    public static Outcome Of(List<Outcome> outcomes, bool testsHiddenFlags)
    {
        bool dependsOnFlag = testsHiddenFlags || outcomes.Exists(first => outcomes.Exists(second => DifferInFlag(first, second)));
        return outcomes.Aggregate((first, second) => new OutcomeJoin(first, second, dependsOnFlag).Join());
    }

    private static bool DifferInFlag(Outcome first, Outcome second) => first.Preconditions.Any(entry =>
        second.Preconditions.TryGetValue(entry.Key, out Value other)
            && entry.Value.Excludes(other) && !entry.Value.IsAbsent && !other.IsAbsent);

    private Outcome Join()
    {
        _joined.Throws = _first.Throws | _second.Throws;
        _joined.Explicit = _first.Explicit ?? _second.Explicit;
        foreach (KeyValuePair<AccessPath, Value> entry in _first.Preconditions)
        {
            if (_second.Preconditions.TryGetValue(entry.Key, out Value other)) _joined.Preconditions[entry.Key] = entry.Value.Hull(other);
        }

        foreach (AccessPath root in _first.Created.Keys.Union(_second.Created.Keys)) JoinCreated(root);
        foreach (AccessPath place in _first.Stores.Keys.Union(_second.Stores.Keys)) JoinStores(place);
        DropWhatIsLost();
        foreach (AccessPath input in _first.Effects.Keys.Union(_second.Effects.Keys).Union(_lost).Where(path => !path.IsNew))
        {
            JoinEffects(input);
        }

        return _joined;
    }

    private void JoinCreated(AccessPath root)
    {
        _first.Created.TryGetValue(root, out NewObject? first);
        _second.Created.TryGetValue(root, out NewObject? second);
        if (first is null || second is null)
        {
            _joined.Created[root] = (first ?? second)! with { IsDoubtful = true };
            return;
        }

        if (first.Protocol != second.Protocol || first.Status != second.Status) _lost.Add(root);
        _joined.Created[root] = first with
        {
            IsCertain = first.IsCertain && second.IsCertain,
            IsDoubtful = first.IsDoubtful || second.IsDoubtful,
            Sharing = first.Sharing == second.Sharing ? first.Sharing : Sharing.None,
            GroupOf = Equals(first.GroupOf, second.GroupOf) ? first.GroupOf : null,
        };
    }

    private void JoinStores(AccessPath place)
    {
        (Shape first, Shape second) = (_first.ShapeAt(place), _second.ShapeAt(place));
        bool isInOneOnly = place.IsNew && _first.Created.ContainsKey(place.Root) != _second.Created.ContainsKey(place.Root);
        Shape joined = first == second ? first
            : isInOneOnly ? JoinItem(_first.Created.ContainsKey(place.Root) ? first : second)
            : place.Field?.IsItem == true ? JoinItem(first.Kind == ShapeKind.Unknown ? second : first)
            : Agree(_first, first, _second, second) ?? Agree(_second, second, _first, first) ?? Disagree(place, first, second);
        if (joined.Kind != ShapeKind.Unknown || place.Field?.IsItem != true) _joined.Stores[place] = joined;
    }

    // An item that is added on one path only.
    private Shape JoinItem(Shape item)
    {
        if (item.Kind is ShapeKind.New or ShapeKind.Constant && !(item.IsView && _dependsOnFlag)) return item;
        Lose(item);
        return Possibly(item);
    }

    private Shape? Agree(Outcome one, Shape own, Outcome other, Shape theirs)
    {
        if (own.Kind == ShapeKind.Constant && theirs.Kind == ShapeKind.Constant) return Shape.Constant(own.Range.Hull(theirs.Range));
        if (theirs is not { Kind: ShapeKind.Input or ShapeKind.Successor, IsView: false, Path: { } input }) return null;

        // One path clears what the other found empty.
        if (own.Range.IsAbsent && other.Lacks(input)) return own;

        // One path keeps a buffer, and the other swaps it for a new one.
        bool isReplaced = own == new Shape(ShapeKind.Successor, input)
            || (own is { Kind: ShapeKind.New, IsView: false } && one.Created[own.Path!].Status == Status.Owned
                && one.EffectOn(input) >= Effect.Consume);
        if (!isReplaced || other.EffectOn(input) > Effect.Use) return null;
        if (own.Kind == ShapeKind.New) _lost.Add(own.Path!);
        _replaced.Add(input);
        return new(ShapeKind.Successor, input);
    }

    private Shape Disagree(AccessPath place, Shape first, Shape second)
    {
        // A view that comes back on some path is still a view.
        bool isResult = place.IsNew || place.Equals(AccessPath.Result);
        Shape view = !isResult ? default : Possibly(first) is { Kind: not ShapeKind.Unknown } possible ? possible : Possibly(second);
        Lose(first);
        Lose(second);
        return view;
    }

    private Shape Possibly(Shape shape) => _dependsOnFlag ? default : shape switch
    {
        { IsView: true } => shape,
        { Kind: ShapeKind.Input } => shape with { IsOnlyForViews = true },
        _ => default,
    };

    private void Lose(Shape shape)
    {
        if (shape is { IsView: false, IsOnlyForViews: false, Path: { } path }) _lost.Add(path);
    }

    private void DropWhatIsLost()
    {
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (KeyValuePair<AccessPath, Shape> store in _joined.Stores.ToList())
            {
                if (store.Key.IsNew && _lost.Contains(store.Key.Root))
                {
                    Lose(store.Value);
                    changed |= _joined.Stores.Remove(store.Key);
                }
                else if (store.Value.Kind == ShapeKind.New && _lost.Contains(store.Value.Path!))
                {
                    _joined.Stores[store.Key] = default;
                }
            }
        }

        foreach (AccessPath root in _lost) _joined.Created.Remove(root);
    }

    private void JoinEffects(AccessPath input)
    {
        if (_replaced.Contains(input) && !_lost.Contains(input)) return;
        Effect effect = JoinEffects(input, _first.EffectOn(input), _second.EffectOn(input));
        if (effect != Effect.None) _joined.Effects[input] = effect;
    }

    private Effect JoinEffects(AccessPath input, Effect first, Effect second)
    {
        (bool firstTakes, bool secondTakes) = (_first.Takes(input), _second.Takes(input));
        if (first == Effect.Escape || second == Effect.Escape) return Effect.Escape;
        if (!_lost.Contains(input))
        {
            // Whatever is done to nothing does no harm.
            if (first == second || _second.Lacks(input)) return first;
            if (_first.Lacks(input)) return second;
            if (first >= Effect.Dispose && second >= Effect.Dispose) return Effect.Dispose;
            if (first <= Effect.Reset && second <= Effect.Reset) return Effect.None;
        }

        if (firstTakes && secondTakes)
        {
            if (first >= Effect.Send || second >= Effect.Send) return Effect.Consume;
            _joined.Stores[AccessPath.Outside.Append(Field.Item(input.ToString()))] = Shape.Input(input);
            return Effect.None;
        }

        bool isSometimes = firstTakes || secondTakes || first == Effect.Sometimes || second == Effect.Sometimes;
        return isSometimes && !_dependsOnFlag && input.Parent is null ? Effect.Sometimes : Effect.Escape;
    }
}
