using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>
/// Finds written members that cannot stand beside generated ones. A signature is a bare name for a property or type,
/// and <c>Name&lt;T&gt;(ref Type, Type)</c> for a method, with simple type names and <c>ref</c> for any way of passing by reference.
/// </summary>
internal static class Signatures
{
    /// <summary>The written members and type parameters of <paramref name="type"/> that collide with any of the signatures.</summary>
    /// <param name="type">The class with the policy, or its Sample.</param>
    /// <param name="owner">The class with the policy.</param>
    /// <param name="signatures">What would be generated in <paramref name="type"/>.</param>
    public static IEnumerable<ISymbol> Collisions(INamedTypeSymbol type, INamedTypeSymbol owner, IReadOnlyCollection<string> signatures) =>
        type.WrittenMembers().Concat(type.TypeParameters).Where(member => signatures.Any(signature => Collides(member, owner, signature)));

    public static string NameIn(string signature) => signature.Split('<', '(')[0];

    private static bool Collides(ISymbol member, INamedTypeSymbol owner, string signature) => member switch
    {
        IMethodSymbol { MethodKind: MethodKind.Conversion } conversion =>
            signature == $"operator {NameOf(conversion.ReturnType, owner)}{ParametersOf(conversion, owner)}",
        IPropertySymbol { ExplicitInterfaceImplementations: [var implemented] } =>
            signature == $"{implemented.ContainingType.Name}.{implemented.Name}",
        _ when member.Name != NameIn(signature) => false,
        IMethodSymbol method when signature != method.Name =>
            signature == $"{method.Name}{ListOf(method.TypeParameters, owner)}{ParametersOf(method, owner)}",

        // Types of different arity may share a name.
        INamedTypeSymbol { Arity: > 0 } => signature != SampleShape.TypeName,
        _ => true,
    };

    private static string ParametersOf(IMethodSymbol method, INamedTypeSymbol owner) =>
        $"({string.Join(", ", method.Parameters.Select(parameter => NameOf(parameter, owner)))})";

    private static string NameOf(IParameterSymbol parameter, INamedTypeSymbol owner) =>
        (parameter.RefKind == RefKind.None ? "" : "ref ") + NameOf(parameter.Type, owner);

    private static string ListOf(IReadOnlyCollection<ITypeSymbol> types, INamedTypeSymbol owner) =>
        types.Count == 0 ? "" : $"<{string.Join(", ", types.Select(type => NameOf(type, owner)))}>";

    public static string NameOf(ITypeSymbol type, INamedTypeSymbol owner) => type switch
    {
        ITypeParameterSymbol { TypeParameterKind: TypeParameterKind.Method } => "T",
        IDynamicTypeSymbol => nameof(Object),

        // Before it is generated, the class's own Sample is an error type with no container, so only others' are told apart.
        INamedTypeSymbol { ContainingType: { } outer } when !SymbolEqualityComparer.Default.Equals(outer, owner) =>
            $"{outer.Name}.{type.Name}",
        INamedTypeSymbol named => named.Name + ListOf(named.TypeArguments, owner),
        _ => "?",
    };
}
