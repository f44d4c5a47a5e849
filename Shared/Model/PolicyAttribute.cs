using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Generator.Model;

/// <summary>A policy attribute as it is applied to a class.</summary>
internal sealed class PolicyAttribute(PolicyKind kind, AttributeData data)
{
    public PolicyKind Kind => kind;

    public AttributeData Data => data;

    public Location Location => Syntax?.GetLocation() ?? Location.None;

    private AttributeSyntax? Syntax => data.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;

    /// <summary>The policies of a class, the one to generate for first. The compiler refuses them on other types.</summary>
    public static IReadOnlyList<PolicyAttribute> On(INamedTypeSymbol type) =>
        type is not { TypeKind: TypeKind.Class, Name.Length: > 0 } || type.GetAttributes().IsEmpty
            ? []
            : [.. from kind in PolicyKind.All
                  from data in type.GetAttributes()
                  where data.AttributeClass.HasName(kind.AttributeName)
                  select new PolicyAttribute(kind, data)];

    /// <summary>Where the value of an argument is written, or the whole attribute if it is not.</summary>
    public Location LocationOf(string argument) =>
        Syntax?.ArgumentList?.Arguments
            .FirstOrDefault(written => written.NameEquals?.Name.Identifier.ValueText == argument)?.Expression.GetLocation()
        ?? Location;
}
