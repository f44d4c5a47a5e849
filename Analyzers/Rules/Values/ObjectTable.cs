namespace AllocGen.Analyzers.Values;

/// <summary>What is the same on every path about one abstract object.</summary>
internal sealed class AbstractObject(int id, ProgramPoint origin, StaticType type, History history)
{
    public int Id => id;

    public Value Value => Value.Object(id);

    public ProgramPoint Origin => origin;

    public StaticType Type { get; set; } = type;

    public History History => history;

    /// <summary>How callers name it, if it was there before the function began.</summary>
    public AccessPath? Path { get; init; }

    /// <summary>The object in whose <see cref="Field"/> it was found.</summary>
    public AbstractObject? Parent { get; init; }

    public Field? Field { get; init; }

    /// <summary>The object that it is some unnamed part of, as an item is of its collection.</summary>
    public AbstractObject? Container { get; init; }

    public AbstractObject? Whole => Parent ?? Container;

    /// <summary>What it is like on a path that has done nothing to it.</summary>
    public Resource? Initial { get; set; }

    /// <summary>Whether it is a parameter that the signature gives to this function.</summary>
    public bool IsGiven { get; set; }

    /// <summary>Whether that is only because it is passed by reference, which matters only to callers that go by the signature.</summary>
    public bool IsOwnedByReference { get; set; }

    /// <summary>Whether it is a struct, tuple or record.</summary>
    public bool IsValueLike { get; set; }

    /// <summary>Whether it shows its <see cref="Container"/> in place, as a span does.</summary>
    public bool IsSlice { get; set; }

    /// <summary>The block that last tested it.</summary>
    public int TestedIn { get; set; }

    /// <summary>Scratch space for a search of the heap.</summary>
    public (int Held, int Seen) Stamps;

    public bool IsPartOf(int whole)
    {
        AbstractObject? part = this;
        while (part is not null && part.Id != whole) part = part.Parent;
        return part is not null;
    }
}

/// <summary>
/// Numbers the objects and fields of one function. An object has the same number on every path,
/// and one that was there before needs no entry in a state until something happens to it.
/// </summary>
internal sealed class ObjectTable
{
    private const int MaxDepth = 5;

    private readonly List<AbstractObject> _objects = [null!];
    private readonly Dictionary<AccessPath, AbstractObject> _roots = [];
    private readonly Dictionary<(int Parent, int Field), AbstractObject> _children = [];
    private readonly Dictionary<(ProgramPoint Origin, object? Name, int Generation, int Container), AbstractObject> _made = [];
    private readonly Dictionary<(ProgramPoint Origin, object? Name), History> _histories = [];
    private readonly Dictionary<string, int> _fieldNumbers = [];
    private readonly List<Field> _fields = [];
    private int _stamp;

    public ObjectTable(ProgramPoint start)
    {
        Outside = Root(AccessPath.Outside, start, StaticType.Any);
        Background = Root(AccessPath.Background, start, StaticType.Any);
    }

    public AbstractObject Outside { get; }

    public AbstractObject Background { get; }

    /// <summary>The block that is being walked.</summary>
    public int CurrentBlock { get; set; }

    public IEnumerable<AbstractObject> All => _objects.Skip(1);

    public AbstractObject this[int id] => _objects[id];

    public int NextStamp() => ++_stamp;

    public int NumberOf(Field field)
    {
        if (_fieldNumbers.TryGetValue(field.Key, out int number)) return number;
        _fields.Add(field);
        return _fieldNumbers[field.Key] = _fields.Count - 1;
    }

    public Field FieldAt(int number) => _fields[number];

    public AbstractObject Root(AccessPath path, ProgramPoint origin, StaticType type) =>
        _roots.TryGetValue(path, out AbstractObject? root)
            ? root
            : _roots[path] = Add(new(_objects.Count, origin, type, new()) { Path = path });

    /// <summary>The object that a field held at first. Null if it lies too deep, or further down a linked list.</summary>
    public AbstractObject? Child(AbstractObject parent, Field field, ProgramPoint origin)
    {
        if (_children.TryGetValue((parent.Id, NumberOf(field)), out AbstractObject? child))
        {
            // Generic code knows less of a field's type than its users do.
            if (child.Type.Protocol == Protocol.None && field.Type.Protocol != Protocol.None) child.Type = field.Type;
            return child;
        }

        int depth = 0;
        for (AbstractObject? outer = parent; outer is not null; outer = outer.Parent)
        {
            if (++depth > MaxDepth || (outer.Field?.Key == field.Key && field.Symbol is not null)) return null;
        }

        child = new(_objects.Count, origin, field.Type, new()) { Parent = parent, Field = field, Path = parent.Path?.Append(field) };
        return _children[(parent.Id, NumberOf(field))] = Add(child);
    }

    /// <summary>An object that comes from a place in the code. A loop makes several generations of it.</summary>
    public AbstractObject Made(ProgramPoint origin, object? name, int generation, AbstractObject? container, StaticType type)
    {
        if (_made.TryGetValue((origin, name, generation, container?.Id ?? 0), out AbstractObject? made)) return made;
        if (!_histories.TryGetValue((origin, name), out History? history)) _histories[(origin, name)] = history = new();
        return _made[(origin, name, generation, container?.Id ?? 0)] =
            Add(new(_objects.Count, origin, type, history) { Container = container });
    }

    private AbstractObject Add(AbstractObject added)
    {
        _objects.Add(added);
        return added;
    }
}
