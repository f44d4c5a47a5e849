using System.Globalization;
using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>Finds policy values that are out of range.</summary>
internal static class ValueChecks
{
    private const int MaxCount = 1 << 24;
    private const int MaxAlignment = 2 << 20;

    private static readonly string[] s_layout = ["Prefix", "Size", "Padding"];

    public static IEnumerable<Problem> Check(string className, PolicyAttribute policy, PolicyArguments arguments, ITypeSymbol? element)
    {
        Problem OutOfRange(string at, string what, long value, string remedy) =>
            new(PolicyDescriptors.OutOfRange, policy.LocationOf(at), className, what, Text(value), remedy);

        foreach (string name in arguments.Written.Select(argument => argument.Name))
        {
            if (arguments.Number(name) is { } value && RemedyFor(name, value) is { } remedy)
            {
                string? replacement = name == "Alignment" ? Text(NearestAlignment(value)) : null;
                yield return OutOfRange(name, name, value, remedy) with { Replacement = replacement };
            }
        }

        // With a value missing, a default would stand in for it and the sums would be wrong.
        if (arguments.Unresolved is not null) yield break;

        long BytesOf(string name) => Math.Max(0, arguments.Number(name) ?? 0) * (name == "Size" ? LeastSizeOf(element) : 1);

        long capacity = s_layout.Sum(BytesOf);
        if (capacity > int.MaxValue)
        {
            string largest = s_layout.OrderByDescending(BytesOf).First();
            string sum = element is null ? "Prefix + Size + Padding" : "Prefix + Size + Padding, in bytes,";
            yield return OutOfRange(largest, sum, capacity, $"keep the sum at or below {Text(int.MaxValue)}");
            yield break;
        }

        (string unit, long least) = policy.Kind == PolicyKind.Arena
            ? ("block (BlockSize)", arguments.Number("BlockSize") ?? PolicyArguments.DefaultBlockSize)
            : ("buffer (Prefix + Size + Padding)", capacity);
        if (arguments.Number("MaxBytes") is > 0 and var budget && budget < least)
        {
            string remedy = $"raise it to {Text(least)}, the bytes in one {unit}, or use 0 for no budget";
            yield return OutOfRange("MaxBytes", "MaxBytes", budget, remedy);
        }
    }

    // The compiler does not know how large other structs are. The constructor checks those.
    private static int LeastSizeOf(ITypeSymbol? element) => element?.SpecialType switch
    {
        _ when element is INamedTypeSymbol { EnumUnderlyingType: { } underlying } => LeastSizeOf(underlying),
        SpecialType.System_Char or SpecialType.System_Int16 or SpecialType.System_UInt16 => 2,
        SpecialType.System_Int32 or SpecialType.System_UInt32 or SpecialType.System_Single => 4,
        SpecialType.System_Int64 or SpecialType.System_UInt64 or SpecialType.System_Double => 8,
        _ => 1,
    };

    private static string? RemedyFor(string name, long value) => (name, value) switch
    {
        ("Alignment", _) when value != NearestAlignment(value) =>
            $"use a power of two from 1 to {Text(MaxAlignment)}, such as {Text(NearestAlignment(value))}",
        ("Zero", _) when (value & ~(long)(Zeroing.All | Zeroing.OnRelease)) != 0 => "combine only the members of Zeroing",
        ("Count", < 0 or > MaxCount) => $"use a count from 0 to {Text(MaxCount)}",
        ("BlockSize", <= 0) => "use a size above 0, or leave it out",
        (_, < 0) => "use 0 or more",
        _ => null,
    };

    // A tie goes to the larger alignment, which satisfies the smaller too.
    private static long NearestAlignment(long value)
    {
        long nearest = 1;
        while (nearest < MaxAlignment && (2 * nearest) - value <= value - nearest) nearest *= 2;

        return nearest;
    }

    private static string Text(long value) => value.ToString(CultureInfo.InvariantCulture);
}
