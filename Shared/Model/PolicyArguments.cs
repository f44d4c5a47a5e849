using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>One named argument. Its value is an <c>int</c>, a <c>long</c>, a <c>bool</c> or a <c>string</c>.</summary>
internal sealed record PolicyArgument(string Name, object Value);

/// <summary>The arguments of a policy.</summary>
/// <param name="Written">Those that the user wrote, the header and element aside. Defaults are the runtime's to supply.</param>
/// <param name="Unresolved">The name of an argument whose value could not be worked out, if any.</param>
internal sealed record PolicyArguments(EquatableArray<PolicyArgument> Written, string? Unresolved)
{
    public const int DefaultArenaAlignment = 8;
    public const int DefaultBlockSize = 64 << 10;

    public static PolicyArguments Read(AttributeData attribute)
    {
        var written = new List<PolicyArgument>();
        string? unresolved = null;
        foreach (KeyValuePair<string, TypedConstant> argument in attribute.NamedArguments)
        {
            TypedConstant constant = argument.Value;
            if (constant.Kind is TypedConstantKind.Error or TypedConstantKind.Array ||
                (constant.Value is ITypeSymbol type && !type.IsResolved()))
            {
                unresolved ??= argument.Key;
            }
            else if (constant.Value is int or long or bool or string && !written.Exists(earlier => earlier.Name == argument.Key))
            {
                written.Add(new(argument.Key, constant.Value));
            }
        }

        return new(written.ToEquatableArray(), unresolved);
    }

    public long? Number(string name) => Find(name) switch
    {
        int value => value,
        long value => value,
        _ => null,
    };

    public bool? Flag(string name) => Find(name) as bool?;

    private object? Find(string name) => Written.FirstOrDefault(argument => argument.Name == name)?.Value;
}

/// <summary>The values of the runtime's <c>Zeroing</c>, which the compiler hands over as numbers.</summary>
[Flags]
internal enum Zeroing
{
    None = 0,
    Prefix = 1,
    Payload = 2,
    Padding = 4,
    All = Prefix | Payload | Padding,
    OnRelease = 8,
}
