using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>The language's "at least as accessible as" rule, which the compiler has no public method for.</summary>
internal static class AccessibilityDomain
{
    /// <summary>Whether the modifier of <paramref name="used"/> admits all code that can see <paramref name="user"/>.</summary>
    public static bool Covers(INamedTypeSymbol used, INamedTypeSymbol user) =>
        used.DeclaredAccessibility == Accessibility.Public || user.SelfAndOuters().Any(limit => Confines(limit, used));

    // Whether the modifier of `limit` alone keeps out everyone whom the modifier of `used` keeps out.
    private static bool Confines(INamedTypeSymbol limit, INamedTypeSymbol used)
    {
        Accessibility access = limit.DeclaredAccessibility;
        bool isFriend = SymbolEqualityComparer.Default.Equals(used.ContainingAssembly, limit.ContainingAssembly) ||
            used.ContainingAssembly.GivesAccessTo(limit.ContainingAssembly);
        bool toAssembly = isFriend && access is Accessibility.Private or Accessibility.Internal or Accessibility.ProtectedAndInternal;
        bool toFamily = access switch
        {
            Accessibility.Private => limit.ContainingType.SelfAndOuters().Any(outer => Inherits(outer, used.ContainingType)),
            Accessibility.Protected or Accessibility.ProtectedAndInternal => Inherits(limit.ContainingType, used.ContainingType),
            _ => false,
        };

        return used.DeclaredAccessibility switch
        {
            Accessibility.Internal => toAssembly,
            Accessibility.Protected => toFamily,
            Accessibility.ProtectedAndInternal => toAssembly && toFamily,
            Accessibility.ProtectedOrInternal => toAssembly || toFamily ||
                (access == Accessibility.ProtectedOrInternal && isFriend && Inherits(limit.ContainingType, used.ContainingType)),
            _ => access == Accessibility.Private && limit.ContainingType.SelfAndOuters().Any(outer => Same(outer, used.ContainingType)),
        };
    }

    private static bool Inherits(INamedTypeSymbol? type, INamedTypeSymbol? ancestor) =>
        type is not null && (Same(type, ancestor) || Inherits(type.BaseType, ancestor) ||
            (type.TypeKind == TypeKind.Interface && type.AllInterfaces.Any(inherited => Same(inherited, ancestor))));

    private static bool Same(INamedTypeSymbol left, INamedTypeSymbol? right) =>
        SymbolEqualityComparer.Default.Equals(left.OriginalDefinition, right?.OriginalDefinition);
}
