using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>How generated code names a header.</summary>
/// <param name="Name">Its fully qualified name.</param>
/// <param name="ExternAliases">The aliases that the name starts from, for assemblies that <c>global::</c> does not reach.</param>
internal sealed record HeaderType(string Name, EquatableArray<string> ExternAliases)
{
    public static HeaderType Read(ITypeSymbol header, Compilation compilation)
    {
        var parts = header.ToDisplayParts(SymbolDisplayFormat.FullyQualifiedFormat);
        string[] words = [.. parts.Select(part => part.ToString())];
        var aliases = new SortedSet<string>(StringComparer.Ordinal);
        for (int index = 0; index < words.Length - 1; index++)
        {
            if (words[index + 1] == "::" && AliasOf(parts.Skip(index).Select(part => part.Symbol).OfType<ITypeSymbol>().First(), compilation) is { } alias)
            {
                words[index] = $"@{alias}";
                aliases.Add(words[index]);
            }
        }

        return new(string.Concat(words), aliases.ToEquatableArray());
    }

    private static string? AliasOf(ITypeSymbol type, Compilation compilation)
    {
        var aliases = compilation.References
            .Where(reference => !reference.Properties.Aliases.IsEmpty && SymbolEqualityComparer.Default.Equals(compilation.GetAssemblyOrModuleSymbol(reference), type.ContainingAssembly))
            .SelectMany(reference => reference.Properties.Aliases)
            .ToList();
        return aliases.Contains(MetadataReferenceProperties.GlobalAlias) ? null : aliases.FirstOrDefault();
    }
}
