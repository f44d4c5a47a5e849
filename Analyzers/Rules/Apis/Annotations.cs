namespace AllocGen.Analyzers.Apis;

/// <summary>Reads the ownership attributes, from a member or else from the one that it overrides or implements.</summary>
internal static class Annotations
{
    public static bool IsConsumed(this IParameterSymbol parameter) => Find(parameter, "ConsumesAttribute") is not null;

    public static bool IsWritable(this IParameterSymbol parameter) => Find(parameter, "WritableAttribute") is not null;

    public static bool IsBorrowed(this IParameterSymbol parameter) => Find(parameter, "BorrowedAttribute") is not null;

    public static bool? ConsumedWhen(this IParameterSymbol parameter) => Flag(Find(parameter, "ConsumesWhenAttribute"));

    public static bool ReturnsBorrowed(this IMethodSymbol method) =>
        Named(method.GetReturnTypeAttributes(), "BorrowedAttribute") is not null
        || method.Bases().Any(other => Named(other.GetReturnTypeAttributes(), "BorrowedAttribute") is not null);

    public static bool NeverReturns(this IMethodSymbol method) => Named(method.GetAttributes(), "DoesNotReturnAttribute") is not null;

    /// <summary>The value of the argument for which the method throws.</summary>
    public static bool? ThrowsWhen(this IParameterSymbol parameter) => Flag(Named(parameter.GetAttributes(), "DoesNotReturnIfAttribute"));

    /// <summary>The methods that this one overrides or implements.</summary>
    public static IEnumerable<IMethodSymbol> Bases(this IMethodSymbol method)
    {
        for (var other = method.OverriddenMethod; other is not null; other = other.OverriddenMethod) yield return other;
        foreach (var other in method.ExplicitInterfaceImplementations) yield return other;
        if (method is not { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: Accessibility.Public, ContainingType: { } type }) yield break;
        foreach (var contract in type.AllInterfaces)
        {
            foreach (var member in contract.GetMembers(method.Name))
            {
                if (member is IMethodSymbol other && SymbolEqualityComparer.Default.Equals(type.FindImplementationForInterfaceMember(other), method.ConstructedFrom))
                {
                    yield return other;
                }
            }
        }
    }

    private static AttributeData? Find(IParameterSymbol parameter, string name)
    {
        if (Named(parameter.GetAttributes(), name) is { } own) return own;
        if (parameter.ContainingSymbol is not IMethodSymbol method || parameter.Ordinal < 0) return null;
        foreach (var other in method.Bases())
        {
            if (parameter.Ordinal < other.Parameters.Length && Named(other.Parameters[parameter.Ordinal].GetAttributes(), name) is { } inherited)
            {
                return inherited;
            }
        }

        return null;
    }

    private static AttributeData? Named(System.Collections.Immutable.ImmutableArray<AttributeData> attributes, string name)
    {
        foreach (var attribute in attributes)
        {
            if (attribute.AttributeClass is { } type && type.Name == name && (type.IsAllocGen() || name.StartsWith("DoesNot", StringComparison.Ordinal)))
            {
                return attribute;
            }
        }

        return null;
    }

    private static bool? Flag(AttributeData? attribute) =>
        attribute is { ConstructorArguments: { Length: 1 } arguments } && arguments[0].Kind == TypedConstantKind.Primitive
            ? arguments[0].Value as bool?
            : null;
}
