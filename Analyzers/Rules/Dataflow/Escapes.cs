namespace AllocGen.Analyzers.Dataflow;

/// <summary>The ways in which a path gives up what it knows, because code that is not followed may have acted.</summary>
internal static class Escapes
{
    /// <summary>The value goes to code that may do anything with it, and with all that it holds.</summary>
    public static void Escape(this State state, Value value) => Lose(state, value, Events.Escaped);

    /// <summary>The path stops tracking the value, though nothing was seen to happen to it.</summary>
    public static void Forget(this State state, Value value) => Lose(state, value, Events.Forgotten);

    /// <summary>Notes what happens to an object. If it is an item of a collection, it may be any of them.</summary>
    public static void Settle(this State state, int id, Events events)
    {
        AbstractObject? part = state.Objects[id];
        part.History.Events |= events;
        while (part is { Container: null }) part = part.Parent;
        if (part?.Container is { } container) state.Drain(container.Value, events == Events.Ended ? Events.ItemsEnded : Events.ItemsLeft);
    }

    /// <summary>Some item of a collection is ended or passed on, and it is not known which.</summary>
    public static void Drain(this State state, Value collection, Events events)
    {
        if (collection.Kind != ValueKind.Object) return;
        state.HistoryOf(collection.Id).Events |= events;
        if (state.Find(collection.Id) is { Protocol: Protocol.Holder }) state.Forget(collection);
        foreach (Binding item in state.ItemsOf(collection.Id))
        {
            if (item.Value.Kind != ValueKind.Object) continue;
            state.Remove(item.Key);
            state.Escape(item.Value);
        }

        if (state.Objects[collection.Id].Whole is not null) DrainWhole(state, state.Objects[collection.Id], events);
    }

    /// <summary>The code looks at the items of a collection, so what was put there may be in its hands again.</summary>
    public static void Revisit(this State state, Value collection, Events events)
    {
        if (collection.Kind != ValueKind.Object) return;
        AbstractObject owner = state.Objects[collection.Id];
        while (owner is { Path: null, Whole: { } whole } && !state.IsLocal(owner.Id)) owner = whole;
        owner.History.Events |= events;
        foreach (Binding item in state.ItemsOf(owner.Id))
        {
            if (events == Events.Removed || !state.IsLocal(owner.Id))
            {
                state.Remove(item.Key);
                state.Forget(item.Value);
                continue;
            }

            foreach (Value part in state.Contents(item.Value))
            {
                if (state.Held(part) is { IsContainer: false, HasEnded: false } held && state.Find(held.Id) is not null)
                {
                    state.Put(held with { MayHaveEnded = true });
                }
            }
        }
    }

    /// <summary>Code that is not known changes the object, but neither ends nor keeps what it holds.</summary>
    public static void Mutate(this State state, Value value)
    {
        if (value.Kind != ValueKind.Object) return;
        state.HistoryOf(value.Id).Events |= Events.Mutated;
        if (state.Find(value.Id) is not { Protocol: Protocol.Holder } holder) return;
        state.Put(holder with { IsCertain = false });
        foreach (Binding part in state.PartsOf(value.Id))
        {
            if (part.IsField && part.Value.Kind == ValueKind.Range) state.Remove(part.Key);
        }
    }

    /// <summary>Other code has run, and may have assigned the flags that this function set.</summary>
    public static void ForgetAssignedFlags(this State state)
    {
        for (int i = 0; i < state.Bindings.Count; i++)
        {
            Binding binding = state.Bindings[i];
            if (binding is { IsField: true, Value.Kind: ValueKind.Range } && !state.IsLocal(binding.Owner))
            {
                state.Bindings[i] = binding.With(default);
            }
        }
    }

    /// <summary>Time has passed, so a flag that was read before may now be different.</summary>
    public static void ForgetTestedFlags(this State state, int sinceBlock = 0) => state.Bindings.RemoveAll(binding =>
        binding.IsFact && state.Objects[binding.Owner] is { Type.IsScalar: true, Field.IsReadOnly: false } flag
            && flag.TestedIn >= sinceBlock
        && flag.Field.Symbol is not (ILocalSymbol or IParameterSymbol) && !state.Bindings.Exists(other => other.Value == flag.Value));

    /// <summary>The function waits for another thread, which may by then have finished with all that it was given.</summary>
    public static void Synchronize(this State state)
    {
        state.Objects.Outside.History.Events |= Events.Synchronized;
        state.Update(resource => resource.Status == Status.Sent, resource => resource.Become(Status.Escaped));
        foreach (Binding item in state.Bindings.FindAll(binding => binding.IsItem && !state.IsLocal(binding.Owner)))
        {
            state.Remove(item.Key);
            state.Forget(item.Value);
        }
    }

    private static void DrainWhole(State state, AbstractObject part, Events events)
    {
        while (part is { Container: null, Parent: { } parent }) part = parent;
        if (part.Container is { } container) state.Drain(container.Value, events);
    }

    private static void Lose(State state, Value value, Events events)
    {
        if (!value.Refers) return;
        Resource resource = state.Behind(value)!;
        AbstractObject known = state.Objects[value.Id];
        if (value.Kind == ValueKind.View)
        {
            // Whoever has a view of an array can get at the array, and return it.
            known.History.Events |= events == Events.Escaped ? Events.ViewEscaped : Events.None;
            if (resource is not { Protocol: Protocol.Array, Status: Status.Owned }) return;
        }

        if (resource.Protocol is Protocol.Arena or Protocol.Mark) return;
        if (resource.IsContainer)
        {
            state.RemoveRecord(value.Id);
            List<Binding> parts = state.PartsOf(value.Id);
            foreach (Binding part in parts) state.Remove(part.Key);

            // Tasks, delegates and iterators only read what they have a view of. While a task does so, an array cannot be returned.
            foreach (Binding part in parts)
            {
                bool isOnlyRead = resource.Protocol is Protocol.Task or Protocol.Closure or Protocol.Sequence
                    && part is { IsItem: true, Value.Kind: ValueKind.View };
                if (!isOnlyRead) Lose(state, part.Value, events);
                else if (resource.Protocol == Protocol.Task && state.Behind(part.Value)!.IsRental) state.Doubt(Value.Object(part.Value.Id));
            }

            return;
        }

        if (state.Find(value.Id) is { HasEnded: false, Status: not Status.Error }) state.Put(resource.Become(Status.Escaped));

        // What was there before the function began has no record to say that it is lost, so callers hear of it from its history.
        if (events == Events.Escaped || known.Path is not null || known.Whole is not null) state.Settle(value.Id, Events.Escaped);
        else known.History.Events |= events;
        if (resource.Protocol == Protocol.None) ForgetParts(state, known);
    }

    private static void ForgetParts(State state, AbstractObject whole)
    {
        List<Binding> parts =
            state.Bindings.FindAll(binding => binding.Slot is null && !binding.IsFact && state.Objects[binding.Owner].IsPartOf(whole.Id));
        foreach (Binding part in parts)
        {
            if (part.IsItem) state.Remove(part.Key);
            else state.Put(part.With(default));
        }

        foreach (Binding part in parts) state.Forget(part.Value);
        ForgetEndedFields(state, whole);
    }

    /// <summary>Other code has run, and may have put something new in the fields whose contents this function ended.</summary>
    public static void ForgetEndedFields(this State state, AbstractObject? whole = null)
    {
        foreach (Resource resource in state.Resources)
        {
            if (resource.HasEnded && state.Objects[resource.Id] is { Parent: { } parent, Field: { IsReadOnly: false } field }
                && (whole is null || parent.IsPartOf(whole.Id))
                && state.Get(Binding.KeyOfField(parent.Id, state.Objects.NumberOf(field))) is null)
            {
                state.Bind(parent.Id, field, default, null);
            }
        }
    }
}
