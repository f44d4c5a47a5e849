using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>How generated code names a header or an element.</summary>
/// <param name="Name">Its fully qualified name.</param>
/// <param name="ExternAliases">The aliases that the name starts from, for assemblies that <c>global::</c> does not reach.</param>
internal sealed record TypeName(string Name, EquatableArray<string> ExternAliases)
{
    public static TypeName Read(ITypeSymbol type, Compilation compilation)
    {
        ImmutableArray<SymbolDisplayPart> parts = type.ToDisplayParts(SymbolDisplayFormat.FullyQualifiedFormat);
        string[] words = [.. parts.Select(part => part.ToString())];
        var aliases = new SortedSet<string>(StringComparer.Ordinal);
        for (int index = 0; index < words.Length - 1; index++)
        {
            if (words[index + 1] != "::") continue;
            ITypeSymbol named = parts.Skip(index).Select(part => part.Symbol).OfType<ITypeSymbol>().First();
            if (AliasOf(named, compilation) is { } alias)
            {
                words[index] = $"@{alias}";
                aliases.Add(words[index]);
            }
        }

        return new(string.Concat(words), aliases.ToEquatableArray());
    }

    private static string? AliasOf(ITypeSymbol type, Compilation compilation)
    {
        IAssemblySymbol assembly = type.ContainingAssembly;
        var aliases = compilation.References
            .Where(reference => !reference.Properties.Aliases.IsEmpty)
            .Where(reference => SymbolEqualityComparer.Default.Equals(compilation.GetAssemblyOrModuleSymbol(reference), assembly))
            .SelectMany(reference => reference.Properties.Aliases)
            .ToList();
        return aliases.Contains(MetadataReferenceProperties.GlobalAlias) ? null : aliases.FirstOrDefault();
    }
}
