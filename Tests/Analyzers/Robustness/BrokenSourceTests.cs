using System.Text;
using AllocGen.Tests;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AllocGen.Analyzers.Tests.Robustness;

/// <summary>The project's own sources as an editor sees them mid-keystroke, under the generator and every analyzer.</summary>
public sealed class BrokenSourceTests
{
    // Set ALLOCGEN_TEST_ROUNDS for a longer search.
    private static readonly int s_rounds = int.TryParse(Environment.GetEnvironmentVariable("ALLOCGEN_TEST_ROUNDS"), out int rounds)
        ? rounds
        : 12;

    [Theory]
    [InlineData("Tests/Analyzers/Scenarios", 1)]
    [InlineData("Tests/Analyzers/Scenarios", 2)]
    [InlineData("Tests/Runtime", 3)]
    [InlineData("Samples", 4)]
    [InlineData("Runtime", 5)]
    public async Task Nothing_throws(string folder, int seed)
    {
        string[] files =
        [
            .. Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.cs", SearchOption.AllDirectories)
                .Where(file => !Path.GetRelativePath(Repository.Root, file).Split(Path.DirectorySeparatorChar).Contains("obj"))
                .Order(StringComparer.Ordinal),
        ];
        string[] declarations = [.. files.Select(File.ReadAllText).Where(DeclaresPolicy).Take(4).Append(Application.Usings)];
        var random = new Random(seed);
        for (int round = 0; round < s_rounds; round++)
        {
            string file = files[random.Next(files.Length)], whole = File.ReadAllText(file), broken = Break(whole, random);

            // Building asserts that the generator did not throw, which the compiler would show as CS8785.
            Build build = new TestProject([broken, .. declarations.Except([whole])]) { References = Scenario.References }.Build();
            Faults.AssertNone([.. (await build.AnalyzeAsync())
                .Where(diagnostic => diagnostic.Id == "AD0001")
                .Select(crash => $"{file}, round {round}: {crash}")]);
        }
    }

    private static bool DeclaresPolicy(string text) =>
        text.Contains("\n[SamplePool") || text.Contains("\n[BufferManager") || text.Contains("\n[Arena");

    // Braces are seldom dropped, or the first would hide all the other damage in the file.
    private static string Break(string text, Random random)
    {
        int oneIn = random.Next(8, 80);
        var broken = new StringBuilder();
        foreach (SyntaxToken token in SyntaxFactory.ParseTokens(text))
        {
            broken.Append(random.Next(token.Text is "{" or "}" ? oneIn * 10 : oneIn) == 0 ? " " : token.ToFullString());
        }

        return random.Next(4) == 0 ? text[..random.Next(text.Length)] : broken.ToString();
    }
}
