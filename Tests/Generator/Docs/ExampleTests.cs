using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Generator.Tests.Docs;

/// <summary>
/// Each C# block of the manual is compiled as a file of its own, beside the types of the earlier blocks of its page.
/// It must raise exactly the warnings that its lines announce with a closing comment such as <c>// warning ALG1001</c>.
/// </summary>
public sealed partial class ExampleTests
{
    public static TheoryData<string> Pages => [.. Manual.Pages(SearchOption.TopDirectoryOnly)];

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task Examples_compile_and_warn_only_where_they_say(string page) =>
        Faults.AssertNone(await FaultsOfAsync([.. Manual.CSharpBlocks(Manual.Read(page))]));

    [Theory]
    [InlineData("Missing();", "CS0103")]
    [InlineData("int unused = 1;", "CS0219")]
    [InlineData("interface I { void M([Consumes] int count); }", "ALG0005")]
    [InlineData("Console.WriteLine(); // warning ALG1001", "not raised")]
    public async Task A_faulty_example_is_noticed(string block, string phrase) =>
        Assert.Contains(phrase, Assert.Single(await FaultsOfAsync([block])));

    [Theory]
    [InlineData("ALG0001")]
    [InlineData("ALG0002")]
    [InlineData("ALG0003")]
    [InlineData("ALG0004")]
    [InlineData("ALG0005")]
    public async Task The_page_of_a_declaration_rule_shows_it_broken_and_kept(string id)
    {
        string[] sections = Manual.Read($"docs/rules/{id}.md").Split("\n## ");
        foreach (var (heading, expected) in new (string, string[])[] { ("Wrong", [id]), ("Right", []) })
        {
            var blocks = Manual.CSharpBlocks(sections.Single(section => section.StartsWith(heading, StringComparison.Ordinal))).ToList();
            Assert.NotEmpty(blocks);
            foreach (Build build in blocks.Select(block => new TestProject(block).Build()))
            {
                Assert.Equal(expected, build.CompilerDiagnostics.Concat(await build.AnalyzeAsync()).Select(diagnostic => diagnostic.Id).Distinct());
            }
        }
    }

    private static async Task<List<string>> FaultsOfAsync(string[] blocks)
    {
        var faults = new List<string>();
        for (int index = 0; index < blocks.Length; index++)
        {
            string block = blocks[index];
            Build build = new TestProject([block, .. EarlierTypes(blocks[..(index + 1)])]) { References = Frameworks.Rest }.Build();
            var expected = block.Split('\n').SelectMany((line, number) => Announcement().Match(line).Groups["id"].Captures.Select(id => (Id: id.Value, Line: number))).ToHashSet();

            // Earlier blocks had their own turn; without their statements they may seem to hold unused members.
            foreach (Diagnostic diagnostic in build.CompilerDiagnostics.Concat(await build.AnalyzeAsync()))
            {
                FileLinePositionSpan place = diagnostic.Location.GetLineSpan();
                bool counts = place.Path is null or "File0.cs" || diagnostic.Severity == DiagnosticSeverity.Error;
                if (counts && !expected.Remove((diagnostic.Id, place.StartLinePosition.Line)))
                {
                    faults.Add($"Block {index + 1}: {diagnostic}");
                }
            }

            faults.AddRange(expected.Select(missing => $"Block {index + 1}, line {missing.Line + 1}: {missing.Id} was not raised"));
        }

        return faults;
    }

    // The blocks before the last, less their statements and any type that a later block declares afresh.
    private static IEnumerable<string> EarlierTypes(string[] blocks)
    {
        var replaced = new HashSet<string>();
        for (int index = blocks.Length - 1; index >= 0; index--)
        {
            CompilationUnitSyntax root = SyntaxFactory.ParseCompilationUnit(blocks[index]);
            var kept = root.Members.Where(member => member is not GlobalStatementSyntax && !(member is BaseTypeDeclarationSyntax type && replaced.Contains(type.Identifier.Text))).ToList();
            replaced.UnionWith(kept.OfType<BaseTypeDeclarationSyntax>().Where(IsWhole).Select(type => type.Identifier.Text));
            if (index < blocks.Length - 1)
            {
                yield return root.WithMembers(SyntaxFactory.List(kept)).ToFullString();
            }
        }
    }

    // A partial type with no attribute only adds to an earlier one.
    private static bool IsWhole(BaseTypeDeclarationSyntax type) => type.AttributeLists.Count > 0 || !type.Modifiers.Any(SyntaxKind.PartialKeyword);

    [GeneratedRegex(@"// warning (?:(?<id>ALG\d{4})[ ,]*)+")]
    private static partial Regex Announcement();
}
