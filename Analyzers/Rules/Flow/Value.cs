namespace AllocGen.Analyzers.Flow;

internal enum ValueKind
{
    Unknown,

    /// <summary>A number, a Boolean or a null, known to lie between two bounds.</summary>
    Range,
    Resource,

    /// <summary>A span, memory, <see langword="ref"/> or arena handle that is good only while its resource is.</summary>
    View,
}

/// <summary>What one path knows of one variable.</summary>
internal readonly record struct Value(ValueKind Kind, int Low, int High)
{
    /// <summary>Null is the one number below all others, so a null test is a comparison like any other.</summary>
    public const int Least = int.MinValue + 1;

    public static Value Null => Of(int.MinValue);

    public static Value NotNull => Between(Least, int.MaxValue);

    public bool Refers => Kind >= ValueKind.Resource;

    /// <summary>The resource that the value is, or is a view of.</summary>
    public int Id => Low;

    public bool? Truth => Kind == ValueKind.Range && Low == High && Low is 0 or 1 ? Low == 1 : null;

    public static Value Of(int number) => Between(number, number);

    public static Value Of(bool? truth) => truth is { } known ? Of(known ? 1 : 0) : default;

    public static Value Between(int low, int high) => new(ValueKind.Range, low, high);

    public static Value For(Resource? resource) => resource is null ? default : new(ValueKind.Resource, resource.Id, 0);

    public static Value ViewOf(Resource? resource) => resource is null ? default : new(ValueKind.View, resource.Id, 0);

    /// <summary>Whether whatever the other value may be, this one may be too.</summary>
    public bool Covers(Value other) =>
        this == other || (other.Kind == ValueKind.Range && (Kind == ValueKind.Unknown || (Kind == ValueKind.Range && Low <= other.Low && other.High <= High)));
}
