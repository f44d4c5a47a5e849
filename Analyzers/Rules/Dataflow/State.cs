using System.Diagnostics;

namespace AllocGen.Analyzers.Dataflow;

/// <summary>All that is known at one point of one path. Both lists are short, and sorted so that states compare in one pass.</summary>
/// <param name="objects">The objects of the function.</param>
/// <param name="forks">Where the walker looks for the states that an instruction has split off.</param>
internal sealed class State(ObjectTable objects, List<State> forks)
{
    public ObjectTable Objects => objects;

    public List<Binding> Bindings { get; private init; } = [];

    public List<Resource> Resources { get; private init; } = [];

    /// <summary>Only for messages: states that differ in nothing else are the same state.</summary>
    public Trail Trail { get; set; }

    /// <summary>The exception for which a finally block or filter is being run.</summary>
    public Thrown? InFlight { get; set; }

    /// <summary>Set to make the path leave by an exception.</summary>
    public Thrown? Raised { get; set; }

    /// <summary>Set when the path cannot go on.</summary>
    public bool IsStopped { get; set; }

    public Value this[Slot slot]
    {
        get => slot == Slot.None ? default : Get(slot.Index)?.Value ?? default;
        set => Set(slot, value, null);
    }

    public State Clone() =>
        new(objects, forks) { Bindings = new(Bindings), Resources = new(Resources), Trail = Trail, InFlight = InFlight };

    /// <summary>Splits the path. The copy goes on from the next instruction.</summary>
    public State Fork()
    {
        State copy = Clone();
        forks.Add(copy);
        return copy;
    }

    public void Set(Slot slot, Value value, ProgramPoint? point)
    {
        Debug.Assert(!value.IsEmpty, "A path on which a value has no range should have been stopped.");
        if (slot == Slot.None) return;
        if (value.Kind == ValueKind.Unknown || value.Covers(slot.Domain)) Remove(slot.Index);
        else Put(new Binding(slot.Index, value, slot, point));
    }

    public Binding? Get(long key)
    {
        int at = Position(key);
        return at < Bindings.Count && Bindings[at].Key == key ? Bindings[at] : null;
    }

    public void Put(Binding binding)
    {
        int at = Position(binding.Key);
        if (at < Bindings.Count && Bindings[at].Key == binding.Key) Bindings[at] = binding;
        else Bindings.Insert(at, binding);
    }

    public void Remove(long key)
    {
        int at = Position(key);
        if (at < Bindings.Count && Bindings[at].Key == key) Bindings.RemoveAt(at);
    }

    /// <summary>A copy of the facts, fields and items of an object.</summary>
    public List<Binding> PartsOf(int owner)
    {
        int start = Position(Binding.KeyOf(owner, 0));
        return Bindings.GetRange(start, Position(Binding.KeyOf(owner + 1, 0)) - start);
    }

    public bool Knows(int id, Fact fact) => Get(Binding.KeyOf(id, fact)) is not null;

    public void Learn(int id, Fact fact) => Put(new Binding(Binding.KeyOf(id, fact), Value.Of(true), null, null));

    public void ClearTemporaries() => Bindings.RemoveRange(0, Position(0));

    /// <summary>The record of an object to which something has happened on this path.</summary>
    public Resource? Find(int id)
    {
        foreach (Resource resource in Resources)
        {
            if (resource.Id == id) return resource;
        }

        return null;
    }

    /// <summary>The object that a value is, or is a view of, as this path sees it.</summary>
    public Resource? Behind(Value value)
    {
        if (!value.Refers) return null;
        AbstractObject known = objects[value.Id];
        return Find(value.Id) ?? known.Initial ?? new(known.Id, known.Type.Protocol, known.Origin, Status.Foreign)
        {
            // A scope or mark from elsewhere does not show which arena it belongs to.
            Group = known.Type.Protocol is Protocol.Scope or Protocol.Mark ? 0 : known.Id,
            IsCertain = known.Type.Protocol == Protocol.Arena && known.Path is not null && known.Field?.Symbol is not IPropertySymbol
                && known.Parent?.Parent is null && known.Parent?.Path?.Position is null or <= 0,
        };
    }

    /// <summary>The object that a value is. Null for a view.</summary>
    public Resource? Held(Value value) => value.Kind == ValueKind.Object ? Behind(value) : null;

    public History HistoryOf(int id) => objects[id].History;

    /// <summary>Adds the record, or replaces the earlier one of its object.</summary>
    public Resource Put(Resource resource)
    {
        int at = 0;
        while (at < Resources.Count && Resources[at].Id < resource.Id) at++;
        if (at < Resources.Count && Resources[at].Id == resource.Id) Resources[at] = resource;
        else Resources.Insert(at, resource);
        return resource;
    }

    public void RemoveRecord(int id) => Resources.RemoveAll(resource => resource.Id == id);

    public void Update(Predicate<Resource> which, Func<Resource, Resource> change)
    {
        for (int i = 0; i < Resources.Count; i++)
        {
            if (which(Resources[i])) Resources[i] = change(Resources[i]);
        }
    }

    /// <summary>Puts another value wherever one is, in slots and fields. An item that becomes nothing is removed.</summary>
    public void Replace(Value old, Value replacement)
    {
        foreach (Binding binding in Bindings.FindAll(binding => binding.Value == old))
        {
            Remove(binding.Key);
            if (binding.Slot is { } slot) Set(slot, replacement, binding.Point);
            else if (binding.IsField) Put(binding.With(replacement));
            else if (replacement.Refers) Put(new Binding(Binding.KeyOfItem(binding.Owner, replacement), replacement, null, binding.Point));
        }
    }

    private int Position(long key)
    {
        (int low, int high) = (0, Bindings.Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (Bindings[middle].Key < key) low = middle + 1;
            else high = middle;
        }

        return low;
    }
}
