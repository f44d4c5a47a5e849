using System.Text.RegularExpressions;

namespace AllocGen.Generator.Tests.Docs;

public sealed partial class LinkTests
{
    public static TheoryData<string> Pages => [.. Manual.Pages(SearchOption.AllDirectories)];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Relative_links_lead_to_a_file_and_heading_that_exist(string page) => Faults.AssertNone(BrokenLinks(page, Manual.Read(page)));

    [Fact]
    public void A_broken_link_is_noticed() => Assert.Equal(
        ["nowhere.md", "policies.md#nowhere"],
        BrokenLinks("docs/installing.md", "[a](nowhere.md) [b](policies.md#nowhere) [c](policies.md#what-is-generated) [d](../Runtime) `[e](code)`"));

    [Fact]
    public void So_is_one_with_a_title_and_parentheses() => Assert.Equal(
        ["Arena.md#AllocGen.Arena.Gone(int)"],
        BrokenLinks("docs/api/README.md", "[a](Arena.md#AllocGen.Arena.Gone(int) 'Gone') [b](Arena.md#AllocGen.Arena.Mark() 'Mark')"));

    private static List<string> BrokenLinks(string page, string markdown) =>
        [.. Link().Matches(InlineCode().Replace(Manual.WithoutBlocks(markdown), "")).Select(link => link.Groups["target"].Value).Where(target => !Resolves(page, target))];

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#');
        string linked = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return Path.Exists(Manual.PathOf(linked)) && (parts.Length == 1 || !linked.EndsWith(".md", StringComparison.Ordinal) || AnchorsOf(linked).Contains(parts[1]));
    }

    private static IEnumerable<string> AnchorsOf(string page) =>
        HeadingsOf(page).Concat(NamedAnchor().Matches(Manual.Read(page)).Select(anchor => anchor.Groups["name"].Value));

    // As GitHub makes anchors of them.
    private static IEnumerable<string> HeadingsOf(string page) =>
        from line in Manual.WithoutBlocks(Manual.Read(page)).Split('\n')
        where line.StartsWith('#')
        select Punctuation().Replace(line.TrimStart('#').Trim().ToLowerInvariant(), "").Replace(' ', '-');

    // A target that is followed by a title may have parentheses in it.
    [GeneratedRegex(@"\]\((?![a-z]+:)(?:(?<target>\S+) '[^']*'|(?<target>[^)\s]+))\)")]
    private static partial Regex Link();

    [GeneratedRegex("<a name='(?<name>[^']+)'>")]
    private static partial Regex NamedAnchor();

    [GeneratedRegex("`[^`\n]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
