namespace AllocGen.Analyzers.Contracts;

/// <summary>What a call certainly does to one value that it was given.</summary>
internal enum Effect
{
    /// <summary>It is lent, and need not be alive.</summary>
    None,

    /// <summary>It is lent, and must be alive.</summary>
    Use,

    /// <summary>It is an arena or a writer, and is reset.</summary>
    Reset,

    /// <summary>Nothing is known of it from here on.</summary>
    Escape,

    /// <summary>It is taken over for some data and not for other, and the result does not say which.</summary>
    Sometimes,
    Send,
    Consume,
    Dispose,
    Release,
    Return,
}

internal enum ShapeKind
{
    Unknown,
    Constant,

    /// <summary>A value that the caller had.</summary>
    Input,

    /// <summary>Some item or other part of a value that the caller had.</summary>
    Item,

    /// <summary>A part that shows such a value in place. Of a rented array, that is a view.</summary>
    Slice,
    New,

    /// <summary>Either an input, or a new one for which that was ended. The caller owns it as it did the input.</summary>
    Successor,
}

/// <summary>A value that a call leaves somewhere, in terms that its caller can resolve.</summary>
internal readonly record struct Shape(ShapeKind Kind, AccessPath? Path = null, Value Range = default)
{
    /// <summary>Whether it is a view of what the path names.</summary>
    public bool IsView { get; init; }

    /// <summary>Whether it counts only if the caller's value is a view.</summary>
    public bool IsOnlyForViews { get; init; }

    public static Shape Constant(Value range) => range.Kind == ValueKind.Range ? new(ShapeKind.Constant, Range: range) : default;

    public static Shape Input(AccessPath path) => new(ShapeKind.Input, path);

    public static Shape ViewOf(AccessPath path) => new(ShapeKind.Input, path) { IsView = true };

    public override string ToString() => Kind switch
    {
        ShapeKind.Unknown => "?",
        ShapeKind.Constant => Range.ToString(),
        _ =>
            $"{(IsView ? "view of " : "")}{(Kind is ShapeKind.Input or ShapeKind.New ? "" : $"{Kind} of ")}{Path}"
                + (IsOnlyForViews ? " if a view" : ""),
    };
}

/// <summary>An object that a call makes. Its properties are those of a <see cref="Resource"/>.</summary>
internal sealed record NewObject(Protocol Protocol, Status Status)
{
    public bool IsCertain { get; init; }

    public bool IsDoubtful { get; init; }

    public bool IsValueLike { get; init; }

    /// <summary>Whether only an unmarked signature says that it is the caller's.</summary>
    public bool IsAssumed { get; init; }

    public Sharing Sharing { get; init; }

    public Yield Yield { get; init; }

    /// <summary>The reference whose buffer it shares, or the arena that it lies in.</summary>
    public AccessPath? GroupOf { get; init; }

    /// <summary>The collection that it is taken out of.</summary>
    public AccessPath? TakenFrom { get; init; }
}

/// <summary>One way in which a call can end.</summary>
internal sealed class Outcome
{
    /// <summary>What it throws, or none if it returns.</summary>
    public ThrownExceptions Throws { get; set; }

    /// <summary>The exception, if the callee's own code throws one.</summary>
    public Thrown? Explicit { get; set; }

    /// <summary>The ranges in which the inputs must lie for the call to end this way.</summary>
    public Dictionary<AccessPath, Value> Preconditions { get; private init; } = [];

    public Dictionary<AccessPath, Effect> Effects { get; private init; } = [];

    /// <summary>
    /// What is left in the result, in <see langword="ref"/> and <see langword="out"/> arguments, and in fields and items.
    /// </summary>
    public Dictionary<AccessPath, Shape> Stores { get; private init; } = [];

    public Dictionary<AccessPath, NewObject> Created { get; private init; } = [];

    public bool Returns => Throws == ThrownExceptions.None;

    public Effect EffectOn(AccessPath input) => Effects.TryGetValue(input, out Effect effect) ? effect : Effect.None;

    /// <summary>Whether this outcome comes about only if the input is null or dead.</summary>
    public bool Lacks(AccessPath input) => Preconditions.TryGetValue(input, out Value range) && range.IsAbsent;

    /// <summary>Whether the input is ended, or kept among the items of something that the caller had.</summary>
    public bool Takes(AccessPath input) =>
        EffectOn(input) >= Effect.Send || Stores.Any(store => store.Value == Shape.Input(input) && IsKept(store.Key));

    /// <summary>What is in a place after the call, also if the call did not assign it.</summary>
    public Shape ShapeAt(AccessPath place)
    {
        if (Stores.TryGetValue(place, out Shape shape)) return shape;
        if (place.Equals(AccessPath.Result) || place.Field?.IsItem == true) return default;
        if (!place.IsNew) return Shape.Input(place);
        return Created.TryGetValue(place.Root, out NewObject? holder) && holder.IsCertain
            ? Shape.Constant(place.Field!.Type.Zero)
            : default;
    }

    public Shape Create(AccessPath home, NewObject made)
    {
        AccessPath root = AccessPath.New(home);
        Created[root] = made;
        return Stores[home] = new(ShapeKind.New, root);
    }

    public Outcome Clone() => new()
    {
        Throws = Throws,
        Explicit = Explicit,
        Preconditions = new(Preconditions),
        Effects = new(Effects),
        Stores = new(Stores),
        Created = new(Created),
    };

    /// <summary>All but the preconditions, as text that is equal for equal outcomes.</summary>
    public string DescribeActions() => Describe(
    [
        Returns ? "returns" : $"throws {Throws}",
        .. Effects.Select(effect => $"{effect.Value} {effect.Key}"),
        .. Stores.Select(store => $"{store.Key} := {store.Value}"),
        .. Created.Select(made => $"{made.Key} is {made.Value.Protocol} {made.Value.Status}{(made.Value.IsDoubtful ? "?" : "")}"),
    ]);

    public override string ToString() => $"[{Describe(Preconditions.Select(entry => $"{entry.Key} = {entry.Value}"))}] {DescribeActions()}";

    private static string Describe(IEnumerable<string> parts) => string.Join("; ", parts.OrderBy(part => part, StringComparer.Ordinal));

    private static bool IsKept(AccessPath place) => place.Root.Home is { } home ? IsKept(home) : place.Field?.IsItem == true;
}
