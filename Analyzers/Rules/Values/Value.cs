using System.Globalization;

namespace AllocGen.Analyzers.Values;

internal enum ValueKind
{
    Unknown,

    /// <summary>A number, a Boolean or a null, known to lie between two bounds.</summary>
    Range,

    /// <summary>One object of the <see cref="ObjectTable"/>.</summary>
    Object,

    /// <summary>A span, memory, address, <see langword="ref"/> or arena handle that is good only while its object is.</summary>
    View,
}

/// <summary>What one path knows of one variable or field.</summary>
internal readonly record struct Value(ValueKind Kind, int Low, int High)
{
    /// <summary>
    /// Null and a dead reference are the two numbers below this one, so a test for either is a comparison like any other.
    /// </summary>
    public const int Least = int.MinValue + 2;

    public static Value Null => Of(int.MinValue);

    /// <summary>A reference that is <see langword="default"/> or has ended.</summary>
    public static Value Dead => Of(int.MinValue + 1);

    public static Value Anything => Between(int.MinValue, int.MaxValue);

    public static Value NotNull => Between(int.MinValue + 1, int.MaxValue);

    /// <summary>Any number, or any object that is alive.</summary>
    public static Value Present => Between(Least, int.MaxValue);

    public bool Refers => Kind >= ValueKind.Object;

    /// <summary>The object that the value is, or is a view of.</summary>
    public int Id => Low;

    public bool IsExact => Kind == ValueKind.Range && Low == High;

    public bool IsEmpty => Kind == ValueKind.Range && Low > High;

    /// <summary>Whether it is null or dead.</summary>
    public bool IsAbsent => Kind == ValueKind.Range && High < Least;

    public bool? Truth => IsExact && Low is 0 or 1 ? Low == 1 : null;

    /// <summary>A view of whatever this value refers to.</summary>
    public Value View => Refers ? new(ValueKind.View, Id, 0) : default;

    public static Value Of(int number) => Between(number, number);

    public static Value Of(bool? truth) => truth is { } known ? Of(known ? 1 : 0) : default;

    public static Value Between(int low, int high) => new(ValueKind.Range, low, high);

    public static Value Object(int id) => new(ValueKind.Object, id, 0);

    public static Value OfConstant(object? constant) => constant switch
    {
        null => Null,
        bool truth => Of(truth),
        char letter => Of(letter),

        // Strings are only compared for equality, so a hash can stand for one. It is kept clear of null and of the Booleans.
        string text => Of((text.Aggregate(0, static (hash, letter) => unchecked((hash * 16777619) ^ letter)) & 0x3FFFFFFF) + 2),
        int or long or short or sbyte or byte or ushort or uint
            when Convert.ToInt64(constant, CultureInfo.InvariantCulture) is > Least and < int.MaxValue and long number => Of((int)number),
        _ => default,
    };

    /// <summary>Whether whatever the other value may be, this one may be too.</summary>
    public bool Covers(Value other) =>
        this == other
        || (other.Kind == ValueKind.Range
            && (Kind == ValueKind.Unknown || (Kind == ValueKind.Range && Low <= other.Low && other.High <= High)));

    public Value Intersect(Value other) => Between(Math.Max(Low, other.Low), Math.Min(High, other.High));

    /// <summary>The least range that covers both.</summary>
    public Value Hull(Value other) => Between(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public bool Excludes(Value other) => Kind == ValueKind.Range && other.Kind == ValueKind.Range && Intersect(other).IsEmpty;

    /// <summary>The sum of two ranges of numbers. An end that is unbounded stays so.</summary>
    public Value Plus(Value other) => Between(
        Low <= Least || other.Low <= Least ? Least : Clamp((long)Low + other.Low),
        High == int.MaxValue || other.High == int.MaxValue ? int.MaxValue : Clamp((long)High + other.High));

    /// <summary>The range itself if the sign is positive, and else its negation.</summary>
    public Value Signed(int sign) =>
        sign > 0 ? this : Between(High == int.MaxValue ? Least : Clamp(-(long)High), Low <= Least ? int.MaxValue : Clamp(-(long)Low));

    public override string ToString() => Kind switch
    {
        ValueKind.Unknown => "?",
        ValueKind.Object => $"#{Id}",
        ValueKind.View => $"view of #{Id}",
        _ => IsExact ? Bound(Low) : $"{Bound(Low)}..{Bound(High)}",
    };

    private static int Clamp(long number) => (int)Math.Max(Least, Math.Min(int.MaxValue, number));

    private static string Bound(int bound) => bound switch
    {
        int.MinValue => "null",
        int.MinValue + 1 => "dead",
        Least => "min",
        int.MaxValue => "max",
        _ => bound.ToString(CultureInfo.InvariantCulture),
    };
}
