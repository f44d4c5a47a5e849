using System.Reflection;

namespace AllocGen.Analyzers;

/// <summary>Where a rule is explained online. Analyzers/HelpLinks.props records the manual's address, if the build knows one.</summary>
internal static class HelpLink
{
    private static readonly string? s_docsUrl = typeof(HelpLink).Assembly
        .GetCustomAttributes<AssemblyMetadataAttribute>()
        .FirstOrDefault(attribute => attribute.Key == "DocsUrl")?.Value;

    /// <summary>The absolute address of the rule's page, or null if the manual has none.</summary>
    public static string? For(string id) => s_docsUrl is null ? null : $"{s_docsUrl}/rules/{id}.md";
}
