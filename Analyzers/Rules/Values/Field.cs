namespace AllocGen.Analyzers.Values;

/// <summary>A named part of an object: a field, a property that only stores, or a variable that a closure captured.</summary>
/// <param name="Key">Equal for the same part, whatever the type arguments.</param>
/// <param name="Type">What it can hold.</param>
internal sealed record Field(string Key, StaticType Type)
{
    /// <summary>What a task delivers.</summary>
    public static readonly Field Result = new("Result", StaticType.Any);

    /// <summary>The stream in a decorator.</summary>
    public static readonly Field Inner = new("Inner", StaticType.Any);

    public ISymbol? Symbol { get; init; }

    public bool IsReadOnly { get; init; }

    /// <summary>Whether it is a property whose code is not known, and which is only presumed to store.</summary>
    public bool IsOpaque { get; init; }

    /// <summary>Whether it stands for one item of a collection, in a summary.</summary>
    public bool IsItem { get; init; }

    public static Field Item(string name) => new($"[{name}]", StaticType.Any) { IsItem = true };

    public static Field Of(ISymbol storage, KnownTypes types)
    {
        StaticType type = StaticType.Of(KnownTypes.TypeOf(storage), types);
        if (storage is IFieldSymbol or IPropertySymbol && types.CategoryOf(storage.ContainingType) == TypeCategory.Tuple)
        {
            return new(((storage as IFieldSymbol)?.CorrespondingTupleField ?? storage).Name, type);
        }

        string key = storage is ILocalSymbol or IParameterSymbol
            ? $"{storage.Name}@{storage.Locations.FirstOrDefault()?.SourceSpan.Start}"
            : $"{storage.ContainingType?.MetadataName}:{storage.Name}";
        return new(key, type)
        {
            Symbol = storage.OriginalDefinition,
            IsReadOnly = storage is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null or { IsInitOnly: true } },
            IsOpaque = storage is IPropertySymbol property && !IsStorage(property, types),
        };
    }

    /// <summary>Whether the property is known to give back what was stored in it, and to do nothing else.</summary>
    public static bool IsStorage(IPropertySymbol property, KnownTypes types) => property is { IsIndexer: false, ContainingType: { } type }
        && (types.IsInSource(property)
            ? property.IsAutomatic()
            : types.CategoryOf(type) == TypeCategory.Tuple || (!type.IsFramework() && type.InstanceConstructors.Any(constructor =>
                constructor.Parameters.Any(parameter => parameter.Name == property.Name) && constructor.IsPositional())));
}
