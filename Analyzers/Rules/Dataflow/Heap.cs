namespace AllocGen.Analyzers.Dataflow;

/// <summary>Makes objects, and reads and writes their fields and items.</summary>
internal static class Heap
{
    // A place in a loop makes a new object on each iteration, while those of earlier ones may still be held.
    private const int MaxGenerations = 4;

    /// <summary>Makes a resource in a group of its own. Returns null if its place has too many already.</summary>
    public static Resource? Create(this State state, Protocol protocol, ProgramPoint origin, Status status, object? name = null)
    {
        var type = new StaticType(Protocol.None, protocol == Protocol.Reference ? Value.NotNull : Value.Present, default);
        return Allocate(state, origin, name, null, type) is { } made
            ? state.Put(new Resource(made.Id, protocol, origin, status) { Group = made.Id })
            : null;
    }

    /// <summary>Stands for a value of which nothing is known but its type, and perhaps the object that it is a part of.</summary>
    public static Value CreateOpaque(this State state, ProgramPoint origin, StaticType type, Value container = default, object? name = null)
    {
        AbstractObject? whole = container.Kind == ValueKind.Object ? state.Objects[container.Id] : null;

        // A part of a part is a part of the whole. Without this, a walk down a tree would make objects for ever.
        for (AbstractObject? outer = whole; outer is not null; outer = outer.Whole)
        {
            if (outer.Container is not null) whole = outer.Container;
        }

        return Allocate(state, origin, name ?? nameof(CreateOpaque), whole, type)?.Value ?? default;
    }

    /// <summary>Whether the object was built here, and all that it holds is known.</summary>
    public static bool IsLocal(this State state, int id) => state.Find(id) is { IsContainer: true };

    public static Value Load(this State state, Value owner, Field field, ProgramPoint point)
    {
        if (!owner.Refers) return default;
        if (owner.Kind == ValueKind.View) return field.Type.IsView ? owner : default;
        if (state.Get(Binding.KeyOfField(owner.Id, state.Objects.NumberOf(field))) is { } binding) return binding.Value;
        if (state.Find(owner.Id) is { IsContainer: true } holder) return holder.IsCertain && !field.IsOpaque ? field.Type.Zero : default;
        return state.Objects.Child(state.Objects[owner.Id], field, point)?.Value ?? state.CreateOpaque(point, field.Type, owner, field.Key);
    }

    /// <summary>Puts a value in a field, and does nothing else.</summary>
    public static void Bind(this State state, int owner, Field field, Value value, ProgramPoint? point)
    {
        long key = Binding.KeyOfField(owner, state.Objects.NumberOf(field));
        bool isBackHome = value.Kind == ValueKind.Object && state.Objects[value.Id] is { Parent: { } parent, Field: { } home }
            && parent.Id == owner && home.Key == field.Key;
        if (isBackHome) state.Remove(key);
        else state.Put(new Binding(key, value, null, point));
    }

    public static void Store(this State state, Value owner, Field field, Value value, ProgramPoint point)
    {
        if (owner.Kind != ValueKind.Object)
        {
            state.AddItem(owner, value, point);
            return;
        }

        if (!state.IsLocal(owner.Id)) state.Publish(value);
        state.Bind(owner.Id, field, value, point);
    }

    /// <summary>Adds a value to the items of a collection, or of the nearest known object that the collection is a part of.</summary>
    public static void AddItem(this State state, Value collection, Value item, ProgramPoint? point)
    {
        if (!item.Refers) return;
        AbstractObject? owner = collection.Kind == ValueKind.Object ? state.Objects[collection.Id] : null;
        while (owner is { Path: null } && !state.IsLocal(owner.Id)) owner = owner.Whole;
        if (owner is null && state.Held(item) is not { Protocol: Protocol.Reference or Protocol.Map })
        {
            // A collection from elsewhere takes over the references in a tuple or record. Of views it is not known how long it lives.
            bool isCarrier = item.Kind == ValueKind.Object && state.IsLocal(item.Id) && state.Objects[item.Id].IsValueLike;
            List<Binding> carried = isCarrier
                ? state.PartsOf(item.Id).FindAll(part => state.Held(part.Value)?.Protocol == Protocol.Reference)
                : [];
            foreach (Binding part in carried) state.Remove(part.Key);
            foreach (Binding part in carried) state.AddItem(collection, part.Value, part.Point);
            state.Escape(item);
            return;
        }

        // An item that is put back where it came from goes nowhere.
        owner ??= state.Objects.Outside;
        if (item.Kind == ValueKind.Object && state.Objects[item.Id].Container == owner && state.Find(item.Id) is null) return;
        if (state.IsLocal(owner.Id)) state.Doubt(item);
        else state.Publish(item);
        state.Put(new Binding(Binding.KeyOfItem(owner.Id, item), item, null, point));
    }

    /// <summary>Notes that work which nothing can await goes on using an item of its task, and all that the item holds.</summary>
    public static void UseInBackground(this State state, Binding item)
    {
        foreach (Value used in state.Contents(item.Value))
        {
            if (!state.IsLocal(used.Id)) state.AddItem(state.Objects.Background.Value, used.View, item.Point);
        }
    }

    public static List<Binding> ItemsOf(this State state, int owner) => state.PartsOf(owner).FindAll(part => part.IsItem);

    /// <summary>The first resource that this path owns, among the value and all that it holds.</summary>
    public static Resource? OwnedIn(this State state, Value value) =>
        state.Contents(value).Select(state.Held).FirstOrDefault(part => part?.Status == Status.Owned);

    /// <summary>The value, and all that it holds through objects that were built here.</summary>
    public static List<Value> Contents(this State state, Value value)
    {
        List<Value> found = value.Refers ? [value] : [];
        for (int i = 0; i < found.Count; i++)
        {
            if (found[i].Kind != ValueKind.Object || !state.IsLocal(found[i].Id)) continue;
            foreach (Binding part in state.PartsOf(found[i].Id))
            {
                if (part.Value.Refers && !found.Contains(part.Value)) found.Add(part.Value);
            }
        }

        return found;
    }

    /// <summary>Notes that the paths on which the value's contents are left unsettled may never run.</summary>
    public static void Doubt(this State state, Value value)
    {
        foreach (Value part in state.Contents(value))
        {
            if (state.Held(part) is { Status: Status.Owned } owned) state.Put(owned with { IsDoubtful = true });
        }
    }

    /// <summary>Notes that the value goes where it outlives the function.</summary>
    public static void Publish(this State state, Value value)
    {
        foreach (Value part in state.Contents(value))
        {
            if (part.Kind == ValueKind.Object) state.Settle(part.Id, Events.Left);
            else state.HistoryOf(part.Id).Events |= Events.Outlived;
        }
    }

    /// <summary>A struct is copied, so that what is assigned in one copy does not show in the other.</summary>
    public static Value Copy(this State state, Value value, IReadOnlyList<Field> fields, ProgramPoint point)
    {
        if (value.Kind != ValueKind.Object) return value;
        Resource? original = state.Find(value.Id);
        if (state.Create(Protocol.Holder, point, Status.Foreign) is not { } copy)
        {
            state.Escape(value);
            return default;
        }

        state.Put(copy with { IsCertain = original is { IsContainer: true, IsCertain: true } });
        state.Objects[copy.Id].IsValueLike = true;
        if (original is not { IsContainer: true })
        {
            foreach (Field field in fields) state.Bind(copy.Id, field, state.Load(value, field, point), null);
        }

        foreach (Binding part in state.PartsOf(value.Id))
        {
            if (part.IsField) state.Bind(copy.Id, state.Objects.FieldAt(part.FieldNumber), part.Value, part.Point);
            else if (part.IsItem) state.AddItem(copy.Value, part.Value, part.Point);
        }

        return copy.Value;
    }

    private static AbstractObject? Allocate(State state, ProgramPoint origin, object? name, AbstractObject? container, StaticType type)
    {
        for (int generation = 0; generation < MaxGenerations; generation++)
        {
            AbstractObject made = state.Objects.Made(origin, name, generation, container, type);
            if (IsInUse(state, made.Id)) continue;
            Recycle(state, made);
            return made;
        }

        return null;
    }

    // One that is only an item of some collection is not in use: the new one will stand for both.
    private static bool IsInUse(State state, int id)
    {
        foreach (Binding binding in state.Bindings)
        {
            if (!binding.IsItem && binding.Value.Refers && state.Objects[binding.Value.Id].IsPartOf(id)) return true;
        }

        foreach (Resource other in state.Resources)
        {
            if (other.Id != id && (other.Group == id || other.Parent == id)) return true;
        }

        return false;
    }

    private static void Recycle(State state, AbstractObject old)
    {
        if (state.IsLocal(old.Id)) state.Forget(old.Value);
        foreach (Binding part in state.Bindings.FindAll(binding => binding.Slot is null && state.Objects[binding.Owner].IsPartOf(old.Id)))
        {
            state.Forget(part.Value);
        }

        state.Resources.RemoveAll(resource => state.Objects[resource.Id].IsPartOf(old.Id));
        state.Bindings.RemoveAll(binding => binding.Slot is null
            && (state.Objects[binding.Owner].IsPartOf(old.Id) || (binding.IsItem && state.Objects[binding.Value.Id].IsPartOf(old.Id))));
    }
}
