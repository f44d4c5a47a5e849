using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>Names a source in messages and metrics by its class, as C# would without the namespace: <c>Outer.Pool&lt;Int32&gt;</c>.</summary>
internal static class TypeNames
{
    private static readonly ConditionalWeakTable<Type, string> s_names = [];

    public static string Of(Type type) => s_names.GetValue(type, Format);

    private static string Format(Type type)
    {
        string name = Bare(type);
        return type.IsConstructedGenericType ? $"{name}<{string.Join(", ", type.GenericTypeArguments.Select(Format))}>" : name;
    }

    private static string Bare(Type type) => (type.DeclaringType is { } outer ? Bare(outer) + "." : "") + type.Name.Split('`')[0];
}
