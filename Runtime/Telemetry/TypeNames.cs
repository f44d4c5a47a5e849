namespace AllocGen;

/// <summary>
/// Names a source in messages and metrics by its class, as C# would without the namespace: <c>Outer.Pool&lt;Int32&gt;</c>.
/// </summary>
internal static class TypeNames
{
    public static string Of(Type type) => type.IsConstructedGenericType
        ? $"{Bare(type)}<{string.Join(", ", type.GenericTypeArguments.Select(Of))}>"
        : Bare(type);

    private static string Bare(Type type)
    {
        string name = type.Name;
        int arity = name.IndexOf('`', StringComparison.Ordinal);
        if (arity >= 0) name = name[..arity];
        return type.DeclaringType is { } outer ? $"{Bare(outer)}.{name}" : name;
    }
}
