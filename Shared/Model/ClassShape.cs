using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AllocGen.Generator.Model;

/// <summary>What it takes to write another part of the user's class.</summary>
/// <param name="Namespace">Its namespace, escaped; empty for the global one.</param>
/// <param name="Outers">The types around it, outermost first, each as in <paramref name="Heading"/>.</param>
/// <param name="Heading">What follows <c>partial</c>, such as <c>class Frames&lt;T&gt;</c>.</param>
/// <param name="Name">Its name, escaped.</param>
/// <param name="ConstructorAccess">The accessibility of generated constructors, or null if the class has its own.</param>
/// <param name="TypeParameter">A name for a method's type parameter that hides none of the user's.</param>
/// <param name="HasOwnAcquireAsync">Whether the user wrote an <c>AcquireAsync</c>, to which the timed one gives way.</param>
internal sealed record ClassShape(
    string Namespace,
    EquatableArray<string> Outers,
    string Heading,
    string Name,
    string? ConstructorAccess,
    string TypeParameter,
    bool HasOwnAcquireAsync)
{
    public static ClassShape Read(INamedTypeSymbol type)
    {
        bool hasConstructor = type.WrittenMembers().Any(member => member is IMethodSymbol { MethodKind: MethodKind.Constructor });
        return new(
            NameOf(type.ContainingNamespace),
            type.ContainingType.SelfAndOuters().Reverse().Select(HeadingOf).ToEquatableArray(),
            HeadingOf(type),
            Escape(type.Name),
            hasConstructor ? null : type.IsAbstract ? "protected" : "public",
            UnusedName("T", type.SelfAndOuters().SelectMany(outer => outer.TypeParameters)),
            type.WrittenMembers().Any(member => member.Name == "AcquireAsync"));
    }

    /// <summary>The preferred name, or the first variation of it that none of the symbols has.</summary>
    public static string UnusedName(string preferred, IEnumerable<ISymbol> taken)
    {
        var names = new HashSet<string>(taken.Select(symbol => symbol.Name));
        string name = preferred;
        for (int suffix = 1; names.Contains(name); suffix++)
        {
            name = FormattableString.Invariant($"{preferred}{suffix}");
        }

        return name;
    }

    private static string NameOf(INamespaceSymbol space) =>
        space.IsGlobalNamespace ? ""
        : space.ContainingNamespace.IsGlobalNamespace ? Escape(space.Name)
        : $"{NameOf(space.ContainingNamespace)}.{Escape(space.Name)}";

    private static string HeadingOf(INamedTypeSymbol type)
    {
        string keyword = type.TypeKind switch
        {
            TypeKind.Interface => "interface",
            TypeKind.Struct => type.IsRecord ? "record struct" : "struct",
            _ => type.IsRecord ? "record" : "class",
        };
        string parameters = type.Arity == 0 ? "" : $"<{string.Join(", ", type.TypeParameters.Select(HeadingOf))}>";
        return $"{keyword} {Escape(type.Name)}{parameters}";
    }

    private static string HeadingOf(ITypeParameterSymbol parameter) =>
        parameter.Variance switch { VarianceKind.In => "in ", VarianceKind.Out => "out ", _ => "" } + Escape(parameter.Name);

    // The language reserves every lower-case type name, for contextual keywords such as record and file, and for those to come.
    private static string Escape(string name) =>
        SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None && !name.All(letter => letter is >= 'a' and <= 'z') ? name : $"@{name}";
}
