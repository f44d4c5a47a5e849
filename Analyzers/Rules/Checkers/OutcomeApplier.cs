namespace AllocGen.Analyzers.Checkers;

/// <summary>Makes one outcome of a call happen on one path.</summary>
internal sealed class OutcomeApplier(CheckerSet checkers, CallSite call, CallInputs inputs, State state, Outcome outcome)
{
    private Dictionary<AccessPath, Value>? _created;

    public void Return(List<(Value Value, ProgramPoint Point)> used, List<Outcome> all)
    {
        Apply(all);
        Value result = outcome.Stores.TryGetValue(AccessPath.Result, out Shape shape) ? Resolve(shape, AccessPath.Result) : default;
        if (call.Summary.IsAsync)
        {
            // A task that is not awaited here may be abandoned on purpose, as one that has timed out is.
            if (!call.IsAwaited) state.Doubt(result);
            result = WorkChecker.Start(state, result, used, call.Point);
        }

        if (call.Summary.IsDetached)
        {
            WorkChecker.Detach(state, result);
            result = default;
        }

        state[call.Result] = result;
    }

    public void Throw(bool isCertain, List<Outcome> all)
    {
        Apply(all);
        WorkChecker.Fail(state, inputs[AccessPath.This]);
        List<Value> refused = call.Summary.Inserted.ConvertAll(item => inputs[item]);
        LeakChecker.Raise(state, isCertain && outcome.Explicit is { } thrown ? thrown : new(outcome.Throws), call.Point, refused);
    }

    // New references come first, so that the views of one that ends can pass to its successor.
    private void Apply(List<Outcome> all)
    {
        foreach (KeyValuePair<AccessPath, Value> needed in outcome.Preconditions) Assume(needed.Key, needed.Value);
        foreach (KeyValuePair<AccessPath, NewObject> made in outcome.Created) (_created ??= [])[made.Key] = Create(made.Key, made.Value);
        foreach (KeyValuePair<AccessPath, Effect> effect in outcome.Effects) Apply(effect.Key, effect.Value);
        foreach (KeyValuePair<AccessPath, Shape> store in outcome.Stores)
        {
            if (!store.Key.Equals(AccessPath.Result)) Store(store.Key, store.Value);
        }

        NoteConditionalHandOvers(all);
    }

    private void Assume(AccessPath path, Value range)
    {
        Value value = inputs[path];
        if (value.Refers && !state.RangeOf(value).Excludes(range))
        {
            state.Refine(value, state.RangeOf(value).Intersect(range));
        }
        else if (path.Parent is null && inputs.ArgumentOf(path)?.Slot is { } slot && !state.RangeOf(slot).Excludes(range))
        {
            state[slot] = state.RangeOf(slot).Intersect(range);
        }
    }

    private Value Create(AccessPath root, NewObject made)
    {
        AccessPath home = root.Home!;
        AccessPath outermost = home;
        while (outermost.Root.Home is { } outer) outermost = outer;
        ProgramPoint origin = (outermost.Parent is null ? inputs.ArgumentOf(outermost)?.OutputPoint : null) ?? call.Point;
        Value related = made.GroupOf is { } group ? inputs[group] : default;
        if (made.Protocol == Protocol.Allocation) return ArenaChecker.Push(state, related, made.Protocol, origin, root);
        if (made.TakenFrom is { } source && !Take(inputs[source])) return state.CreateOpaque(origin, StaticType.Any, inputs[source], root);

        Protocol protocol = made.Protocol == Protocol.MemoryOwner && call.RentsFromAllocGen ? Protocol.Owner : made.Protocol;
        if (state.Create(protocol, origin, made.Status, root) is not { } resource) return default;
        AbstractObject known = state.Objects[resource.Id];
        known.IsValueLike = made.IsValueLike;
        known.History.IsAssumedOwned = made.IsAssumed;
        known.History.IsWrapped = home.Field is { } field && field != Field.Result;
        known.History.TakenFrom = made.TakenFrom is { } from && inputs[from].Refers ? state.Objects[inputs[from].Id] : null;
        Resource? sibling = state.Held(related);
        return state.Put(resource with
        {
            IsCertain = made.IsCertain,
            IsDoubtful = made.IsDoubtful && made.Status == Status.Owned,
            Yield = made.Yield,
            Sharing = sibling?.Sharing ?? made.Sharing,
            Group = protocol == Protocol.Scope ? 0 : sibling?.Group ?? resource.Group,

            // A reference that the callee keeps, it may also have ended by the time that it matters.
            MayHaveEnded = sibling is not null && home.Parent is not null,
        }).Value;
    }

    // What comes out of a collection that was filled here is the caller's only if what went in was.
    private bool Take(Value collection)
    {
        if (state.Held(collection) is not { Protocol: Protocol.Collection }) return true;
        List<Value> owned = state.Contents(collection).FindAll(part =>
            state.Find(part.Id) is { IsContainer: false, Status: Status.Owned or Status.Sent or Status.Escaped }
                && part.Kind == ValueKind.Object);
        foreach (Value item in owned) state.Escape(item);
        return owned.Count > 0;
    }

    private void Apply(AccessPath path, Effect effect)
    {
        Value value = inputs[path];
        ProgramPoint point = inputs.PointOf(path);
        switch (effect)
        {
            case Effect.Use:
                checkers.Lifetime.Use(state, value, point);
                break;
            case Effect.Reset:
                Reset(value, point);
                break;
            case Effect.Sometimes when IsOwnReference(value):
                state.Doubt(value);
                state.HistoryOf(value.Id).Events |= Events.Outlived;
                break;
            case Effect.Send when !call.IsKept:
                LifetimeChecker.Send(state, value, point);
                break;
            case >= Effect.Consume:
                End(path, effect);
                break;
            case Effect.Escape when !outcome.Returns && state.Held(value) is { IsContainer: false } lost && IsFollowed(lost):
                // What is not known after an exception says nothing about the other paths.
                state.Put(lost.Become(Status.Escaped));
                break;
            case Effect.Escape or Effect.Sometimes or Effect.Send:
                state.Escape(value);
                break;
        }

        static bool IsFollowed(Resource resource) => !resource.HasEnded && resource.Status != Status.Error;
    }

    private bool IsOwnReference(Value value) =>
        state.Held(value) is { Protocol: Protocol.Reference, Status: Status.Owned } && state.Objects[value.Id].Path is null;

    private void Reset(Value value, ProgramPoint point)
    {
        if (state.Held(value) is not { } resource) return;
        if (resource.Protocol == Protocol.Owner) LifetimeChecker.Invalidate(state, value, point);
        else ArenaChecker.Drop(state, resource.Group, null, point);
    }

    private void End(AccessPath path, Effect effect)
    {
        (Value value, ProgramPoint point) = (inputs[path], inputs.PointOf(path));
        bool isLater = call.Summary is { IsAsync: true, IsInferred: true } && !call.IsAwaited;
        if (effect == Effect.Consume || isLater)
        {
            // Work that will end an argument has consumed it. When it gets to a field of one is not known.
            bool isConsumed = state.Held(value)?.Protocol is Protocol.Reference or Protocol.Map && (path.Parent is null || !isLater);
            if (isConsumed) checkers.Lifetime.End(state, value, Ending.Consume, point);
            else state.Escape(value);
            return;
        }

        Ending ending = effect switch { Effect.Dispose => Ending.Dispose, Effect.Release => Ending.Release, _ => Ending.Return };
        checkers.Lifetime.End(state, value, ending, call.Summary.IsInferred ? point : inputs.ArgumentOf(path)?.CallPoint ?? point);
    }

    private void Store(AccessPath place, Shape shape)
    {
        if (shape.Path is { IsNew: false } input && call.IsKept && outcome.EffectOn(input) == Effect.Send) return;
        Value value = Resolve(shape, place);
        if (place.Parent is not { } parent)
        {
            if (inputs.ArgumentOf(place) is { } argument) state[argument.Output] = value;
            return;
        }

        Value owner = parent.IsNew ? Created(parent) : inputs[parent];
        ProgramPoint point = shape.Path is { IsNew: false } source ? inputs.PointOf(source) : call.Point;
        checkers.Fields.Store(state, owner, place.Field!.IsItem ? null : place.Field, value, point);
    }

    private Value Resolve(Shape shape, AccessPath place)
    {
        Value value = shape.Kind switch
        {
            ShapeKind.Constant => shape.Range,
            ShapeKind.Input => inputs[shape.Path!],
            ShapeKind.New => Created(shape.Path!),
            ShapeKind.Successor => Succeed(inputs[shape.Path!]),
            ShapeKind.Slice => Slice(inputs[shape.Path!], place),
            ShapeKind.Item when call.IsLazyQuery && IsArrayOrView(inputs[shape.Path!]) => inputs[shape.Path!].View,
            ShapeKind.Item => SequenceChecker.Peek(state, inputs[shape.Path!], StaticType.Any, call.EndsIteration, call.Point, place),
            _ => default,
        };
        if (shape.IsOnlyForViews && value.Kind != ValueKind.View && !IsInputView(value)) return default;
        return shape.IsView || shape.IsOnlyForViews ? value.View : value;
    }

    private bool IsArrayOrView(Value value) => value.Kind == ValueKind.View || state.Behind(value)?.Protocol == Protocol.Array;

    private Value Slice(Value whole, AccessPath place)
    {
        if (IsArrayOrView(whole)) return whole.View;
        if (state.Held(whole)?.Protocol == Protocol.Collection) return whole;
        Value part = state.CreateOpaque(call.Point, StaticType.Any, whole, place);

        // A slice of an item is only some part of the collection.
        bool isOfWhole = whole.Refers && state.Objects[whole.Id] is { Path: not null } or { IsSlice: true };
        if (part.Refers) state.Objects[part.Id].IsSlice = isOfWhole;
        return part;
    }

    private bool IsInputView(Value value) =>
        value.Refers && state.Objects[value.Id] is { Path: not null, Type: { IsView: true, Protocol: Protocol.None } };

    // The one object stands for both: whichever it is, the caller has one to end, and it shares its buffer with no other.
    private Value Succeed(Value old)
    {
        if (state.Held(old) is not { HasEnded: false } resource || state.RangeOf(old).IsAbsent) return default;
        if (state.Find(old.Id) is not null) state.Put(resource with { Group = resource.Id, Sharing = Sharing.None });
        state.Update(other => other.Group == resource.Id && other.Id != resource.Id, other => other with { Group = 0 });
        if (state.Objects[old.Id].Path is { Parent: not null }) state.HistoryOf(old.Id).Events |= Events.Ended;
        return old;
    }

    private Value Created(AccessPath root) => _created is not null && _created.TryGetValue(root, out Value made) ? made : default;

    private void NoteConditionalHandOvers(List<Outcome> all)
    {
        if (all.Count < 2 || outcome.ShapeAt(AccessPath.Result).Range.Truth is not { } result) return;
        for (int position = 1; position < call.Arguments.Length; position++)
        {
            if (call.Arguments[position] is not { } argument || state[argument.Slot].Kind != ValueKind.Object) continue;
            AccessPath path = AccessPath.Argument(position);
            if (!outcome.Takes(path) || !all.Exists(other => other.Returns && !other.Takes(path))) continue;
            HashSet<(SyntaxNode, bool?)> handOvers = state.HistoryOf(state[argument.Slot].Id).HandOvers;
            handOvers.Remove((argument.Point.Syntax, null));
            handOvers.Add((argument.Point.Syntax, result));
        }
    }
}
