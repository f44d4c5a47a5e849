namespace AllocGen.Analyzers;

/// <summary>Where a rule is explained: a path that is the same in the repository and in the package.</summary>
internal static class HelpLink
{
    public static string For(string id) => $"docs/rules/{id}.md";
}
