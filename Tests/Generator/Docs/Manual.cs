using System.Text.RegularExpressions;
using AllocGen.Tests;

namespace AllocGen.Generator.Tests.Docs;

/// <summary>The README and the pages under docs/, by their paths from the repository's root.</summary>
internal static partial class Manual
{
    public static IEnumerable<string> Pages(SearchOption depth) =>
        Directory.EnumerateFiles(PathOf("docs"), "*.md", depth).Select(page => Path.GetRelativePath(Repository.Root, page)).Append("README.md").Order();

    public static string PathOf(string page) => Path.Combine(Repository.Root, page);

    public static string Read(string page) => File.ReadAllText(PathOf(page)).ReplaceLineEndings("\n");

    public static IEnumerable<string> CSharpBlocks(string markdown) =>
        Fence().Matches(markdown).Where(block => block.Groups["language"].Value == "csharp").Select(block => block.Groups["code"].Value);

    public static string WithoutBlocks(string markdown) => Fence().Replace(markdown, "");

    [GeneratedRegex(@"^ *```(?<language>\w*)\n(?<code>.*?)^ *```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
