using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Generator.Model;

/// <summary>
/// Questions about symbols. The generator asks them before its output is compiled and the analyzer afterwards,
/// so those named "Written" look past that output, to give both the same answer.
/// </summary>
internal static class Symbols
{
    public const string GeneratedFileSuffix = ".AllocGen.g.cs";

    public static bool HasName(this ITypeSymbol? type, string fullName) =>
        type is INamedTypeSymbol { Arity: 0, ContainingType: null } &&
        fullName.EndsWith(type.Name, StringComparison.Ordinal) &&
        fullName == $"{type.ContainingNamespace?.ToDisplayString()}.{type.Name}";

    /// <summary>The type and the types around it, innermost first.</summary>
    public static IEnumerable<INamedTypeSymbol> SelfAndOuters(this INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.ContainingType) yield return type;
    }

    /// <summary>Every named type that is spelled out in a type's full name.</summary>
    public static IEnumerable<INamedTypeSymbol> Constituents(this ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType.Constituents(),
        INamedTypeSymbol { IsUnboundGenericType: true } unbound => unbound.SelfAndOuters(),
        INamedTypeSymbol named => named.SelfAndOuters().SelectMany(part => part.TypeArguments.SelectMany(Constituents).Prepend(part)),
        _ => [],
    };

    public static bool IsResolved(this ITypeSymbol type) => type.Constituents().All(part => part.TypeKind != TypeKind.Error);

    public static IEnumerable<TypeDeclarationSyntax> WrittenParts(this INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences
            .Where(part => IsWritten(part.SyntaxTree))
            .Select(part => part.GetSyntax())
            .OfType<TypeDeclarationSyntax>();

    public static IEnumerable<ISymbol> WrittenMembers(this INamedTypeSymbol type) =>
        type.GetMembers().Where(member => !member.IsImplicitlyDeclared && member.WrittenLocation() is not null);

    public static Location? WrittenLocation(this ISymbol symbol) =>
        symbol.Locations.FirstOrDefault(location => location.SourceTree is { } tree && IsWritten(tree));

    public static bool Has(this TypeDeclarationSyntax part, SyntaxKind modifier) => part.Modifiers.Any(modifier);

    private static bool IsWritten(SyntaxTree tree) => !tree.FilePath.EndsWith(GeneratedFileSuffix, StringComparison.Ordinal);
}
