namespace AllocGen.Analyzers.Flow;

/// <summary>A slot and the value in it.</summary>
internal sealed class Binding(Slot slot, Value value)
{
    public Slot Slot => slot;

    public Value Value => value;
}

/// <summary>All that is known at one point of one path. Both lists are short, and sorted so that states compare in one pass.</summary>
internal sealed class State
{
    // A site in a loop makes a new resource on each turn, while those of earlier turns may still be held.
    private const int ResourcesPerSite = 4;

    public List<Binding> Bindings { get; private init; } = [];

    public List<Resource> Resources { get; private init; } = [];

    /// <summary>Only for messages: states that differ in nothing else are the same state.</summary>
    public Trail Trail { get; set; }

    /// <summary>Set when the path cannot go on.</summary>
    public bool IsStopped { get; set; }

    public Value this[Slot slot]
    {
        get
        {
            var at = Position(slot);
            return at < Bindings.Count && Bindings[at].Slot.Index == slot.Index ? Bindings[at].Value : default;
        }

        set
        {
            if (slot == Slot.None) return;
            var at = Position(slot);
            if (at < Bindings.Count && Bindings[at].Slot.Index == slot.Index) Bindings.RemoveAt(at);
            if (value.Kind != ValueKind.Unknown && value != slot.Domain) Bindings.Insert(at, new(slot, value));
        }
    }

    public State Clone() => new() { Bindings = new(Bindings), Resources = new(Resources), Trail = Trail };

    /// <summary>The resource that the slot holds.</summary>
    public Resource? Held(Slot slot) => this[slot] is { Kind: ValueKind.Resource } value ? Find(value.Id) : null;

    /// <summary>The resource that the slot holds, or holds a view of.</summary>
    public Resource? Behind(Slot slot) => this[slot] is { Refers: true } value ? Find(value.Id) : null;

    public Resource? Find(int id)
    {
        foreach (var resource in Resources)
        {
            if (resource.Id == id) return resource;
        }

        return null;
    }

    /// <summary>Whether any slot holds the resource itself, so that it can still be ended.</summary>
    public bool IsHeld(Resource resource) => IsBound(resource, ValueKind.Resource);

    public bool IsReachable(Resource resource) => IsHeld(resource) || IsBound(resource, ValueKind.View);

    /// <summary>Makes a resource in a group of its own, or returns null when the site has too many already.</summary>
    public Resource? Create(Kind kind, Site origin, Status status)
    {
        Resources.RemoveAll(old => old.Origin == origin && old.Status != Status.Owned && !IsReachable(old));
        for (var id = origin.Number * ResourcesPerSite; id < (origin.Number + 1) * ResourcesPerSite; id++)
        {
            if (!IsTaken(id)) return Put(new(id, kind, origin, status) { Group = id });
        }

        return null;
    }

    /// <summary>Adds the resource, or replaces the earlier record of it.</summary>
    public Resource Put(Resource resource)
    {
        var at = 0;
        while (at < Resources.Count && Resources[at].Id < resource.Id) at++;
        if (at < Resources.Count && Resources[at].Id == resource.Id) Resources[at] = resource;
        else Resources.Insert(at, resource);
        return resource;
    }

    /// <summary>Forgets a resource, and leaves the given value wherever it was.</summary>
    public void Remove(Resource resource, Value replacement = default)
    {
        Resources.RemoveAll(other => other.Id == resource.Id);
        for (var i = Bindings.Count - 1; i >= 0; i--)
        {
            if (Bindings[i].Value is { Refers: true } value && value.Id == resource.Id) this[Bindings[i].Slot] = replacement;
        }
    }

    public void Update(Predicate<Resource> which, Status status, Site? site = null)
    {
        for (var i = 0; i < Resources.Count; i++)
        {
            if (which(Resources[i])) Resources[i] = Resources[i].Become(status, site);
        }
    }

    public void ClearTemporaries() => Bindings.RemoveRange(0, Position(Slot.None));

    private bool IsTaken(int id) => Resources.Exists(other => other.Id == id || other.Group == id || other.Parent == id);

    private bool IsBound(Resource resource, ValueKind kind)
    {
        foreach (var binding in Bindings)
        {
            if (binding.Value.Kind == kind && binding.Value.Id == resource.Id) return true;
        }

        return false;
    }

    private int Position(Slot slot)
    {
        int low = 0, high = Bindings.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (Bindings[middle].Slot.Index < slot.Index) low = middle + 1;
            else high = middle;
        }

        return low;
    }
}
