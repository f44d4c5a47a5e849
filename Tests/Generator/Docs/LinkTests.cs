using System.Text.RegularExpressions;

namespace AllocGen.Generator.Tests.Docs;

public sealed partial class LinkTests
{
    // The links of the API reference are generated with their targets.
    public static TheoryData<string> Pages =>
        [.. Manual.Pages(SearchOption.AllDirectories).Where(page => Path.GetFileName(Path.GetDirectoryName(page)) != "api")];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Relative_links_lead_to_a_file_and_heading_that_exist(string page) => Faults.AssertNone(BrokenLinks(page, Manual.Read(page)));

    [Fact]
    public void A_broken_link_is_noticed() => Assert.Equal(
        ["nowhere.md", "policies.md#nowhere"],
        BrokenLinks("docs/installing.md", "[a](nowhere.md) [b](policies.md#nowhere) [c](policies.md#what-is-generated) [d](../Runtime) `[e](code)`"));

    private static List<string> BrokenLinks(string page, string markdown) =>
        [.. Link().Matches(InlineCode().Replace(Manual.WithoutBlocks(markdown), "")).Select(link => link.Groups["target"].Value).Where(target => !Resolves(page, target))];

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#');
        string linked = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return Path.Exists(Manual.PathOf(linked)) && (parts.Length == 1 || !linked.EndsWith(".md", StringComparison.Ordinal) || AnchorsOf(linked).Contains(parts[1]));
    }

    // As GitHub makes them from headings.
    private static IEnumerable<string> AnchorsOf(string page) =>
        from line in Manual.WithoutBlocks(Manual.Read(page)).Split('\n')
        where line.StartsWith('#')
        select Punctuation().Replace(line.TrimStart('#').Trim().ToLowerInvariant(), "").Replace(' ', '-');

    [GeneratedRegex(@"\]\((?![a-z]+:)(?<target>[^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("`[^`\n]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
