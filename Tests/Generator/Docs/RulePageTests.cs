using AllocGen.Analyzers.Policies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Generator.Tests.Docs;

/// <summary>The rules come from the analyzers, so a new one fails here until it has its page.</summary>
public sealed class RulePageTests
{
    private const string Index = "docs/rules/README.md";

    private static readonly ILookup<string, DiagnosticDescriptor> s_rules = typeof(PolicyAnalyzer).Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(DiagnosticAnalyzer)))
        .SelectMany(type => ((DiagnosticAnalyzer)Activator.CreateInstance(type)!).SupportedDiagnostics)
        .ToLookup(rule => rule.Id);

    public static TheoryData<string> DeclarationRules => [.. Ids.Where(IsAboutDeclarations)];

    public static TheoryData<string> OwnershipRules => [.. Ids.Where(id => !IsAboutDeclarations(id))];

    private static IEnumerable<string> Ids => s_rules.Select(rules => rules.Key);

    [Fact]
    public void Each_rule_has_a_page_with_the_title_and_severity_that_the_index_lists() => Assert.All(s_rules.SelectMany(rules => rules), rule =>
    {
        string severity = rule.DefaultSeverity == DiagnosticSeverity.Info ? "Suggestion" : rule.DefaultSeverity.ToString();
        Assert.StartsWith($"# {rule.Id}: {rule.Title}\n\n{severity}.", PageOf(rule.Id));
        Assert.Contains("\n## When to suppress\n", PageOf(rule.Id));
        Assert.Contains($"\n| [{rule.Id}]({rule.Id}.md) | {rule.Title} | {severity} |", Manual.Read(Index));
    });

    [Fact]
    public void Each_page_has_a_rule() => Assert.Equal(
        Ids.Order(),
        Directory.EnumerateFiles(Manual.PathOf("docs/rules"), "ALG*.md").Select(Path.GetFileNameWithoutExtension).Order());

    // A wrong declaration would spoil the blocks after it, so these are compiled one by one.
    [Theory]
    [MemberData(nameof(DeclarationRules))]
    public async Task The_page_of_a_declaration_rule_shows_it_broken_and_kept(string id)
    {
        foreach (var (block, expected) in ExamplesOf(id))
        {
            Build build = new TestProject(block).Build();
            Assert.Equal(expected, build.CompilerDiagnostics.Concat(await build.AnalyzeAsync()).Select(diagnostic => diagnostic.Id).Distinct());
        }
    }

    [Theory]
    [MemberData(nameof(OwnershipRules))]
    public async Task The_page_of_an_ownership_rule_shows_it_broken_and_kept(string id)
    {
        Assert.All(ExamplesOf(id), example => Assert.Equal(example.Expected, Examples.Announced(example.Block).Select(announced => announced.Id)));
        string[] suggestions = [.. Ids.Where(other => s_rules[other].First().DefaultSeverity == DiagnosticSeverity.Info)];
        Faults.AssertNone(await Examples.FaultsOfAsync([.. Manual.CSharpBlocks(PageOf(id))], suggestions));
    }

    // ALG0006 is found by following a body, and spoils nothing.
    private static bool IsAboutDeclarations(string id) => id.StartsWith("ALG0", StringComparison.Ordinal) && id != "ALG0006";

    private static string PageOf(string id) => Manual.Read($"docs/rules/{id}.md");

    private static IEnumerable<(string Block, string[] Expected)> ExamplesOf(string id)
    {
        return Under("Wrong", [id]).Concat(Under("Right", []));

        IEnumerable<(string, string[])> Under(string heading, string[] expected)
        {
            var blocks = Manual.CSharpBlocks(PageOf(id).Split("\n## ").Single(section => section.StartsWith(heading, StringComparison.Ordinal))).ToList();
            Assert.NotEmpty(blocks);
            return blocks.Select(block => (block, expected));
        }
    }
}
