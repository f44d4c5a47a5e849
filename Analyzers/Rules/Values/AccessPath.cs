namespace AllocGen.Analyzers.Values;

/// <summary>Names a value as both a function and its callers can: a root, such as a parameter, and the fields that lead from it.</summary>
internal sealed class AccessPath : IEquatable<AccessPath>
{
    public static readonly AccessPath This = new("this") { Position = 0 };
    public static readonly AccessPath Result = new("result");

    /// <summary>Has the static fields, and as items whatever was kept in a place that has no name.</summary>
    public static readonly AccessPath Outside = new("outside");

    /// <summary>Has as items whatever is used by work that nothing waits for.</summary>
    public static readonly AccessPath Background = new("background");

    /// <summary>Has as fields the variables that a lambda or local function captured.</summary>
    public static readonly AccessPath Captured = new("captured");

    private readonly string _text;

    private AccessPath(string text) => _text = text;

    public AccessPath? Parent { get; private init; }

    public Field? Field { get; private init; }

    /// <summary>Zero for <see langword="this"/>, one more than its ordinal for a parameter, and else -1.</summary>
    public int Position { get; private init; } = -1;

    /// <summary>Whether it starts at an object that the function made.</summary>
    public bool IsNew { get; private init; }

    /// <summary>For the root of a new object, the first place where a caller finds it.</summary>
    public AccessPath? Home { get; private init; }

    public AccessPath Root => Parent?.Root ?? this;

    public static AccessPath Parameter(IParameterSymbol parameter) => Argument(parameter.Ordinal + 1);

    public static AccessPath Argument(int position) => position == 0 ? This : new($"arg{position}") { Position = position };

    public static AccessPath New(AccessPath home) => new($"new({home})") { IsNew = true, Home = home };

    public AccessPath Append(Field field) => new($"{_text}.{field.Key}") { Parent = this, Field = field, IsNew = IsNew };

    public bool Equals(AccessPath? other) => _text == other?._text;

    public override bool Equals(object? obj) => Equals(obj as AccessPath);

    public override int GetHashCode() => _text.GetHashCode();

    public override string ToString() => _text;
}
