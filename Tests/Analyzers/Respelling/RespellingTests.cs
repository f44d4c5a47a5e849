using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Tests.Respelling;

/// <summary>A verdict depends on what code does, not on how it is spelt. The verdict on a member is the ids of its warnings.</summary>
public sealed class RespellingTests
{
    private static readonly Dictionary<string, Func<SemanticModel, CSharpSyntaxRewriter>> s_rewriters = new()
    {
        ["swap"] = model => new SwapOperands(model),
        ["parentheses"] = model => new AddParentheses(model),
        ["assignments"] = model => new ExpandAssignments(model),
        ["while"] = _ => new ForAsWhile(),
        ["invert"] = _ => new InvertBranches(),
        ["extract even"] = model => new ExtractStatements(model, parity: 0),
        ["extract odd"] = model => new ExtractStatements(model, parity: 1),
    };

    public static TheoryData<string> Scenarios => [.. Scenario.Names];

    [Theory]
    [MemberData(nameof(Scenarios))]
    public async Task A_respelt_scenario_gets_the_same_verdicts(string scenario)
    {
        Compilation original = Scenario.Compile(Scenario.Read(scenario));
        ILookup<string, string> expected = await VerdictsAsync(original);
        var faults = new List<string>();
        foreach (string rewriter in s_rewriters.Keys)
        {
            if (Respell(original, rewriter) is not { } respelt) continue;

            // A fault may be lost in a callee, or show as another rule there. Correct code must stay silent.
            bool isExtraction = rewriter.StartsWith("extract", StringComparison.Ordinal);
            ILookup<string, string> actual = await VerdictsAsync(respelt);
            faults.AddRange(
                from member in expected.Concat(actual).Select(verdict => verdict.Key).Distinct()
                where isExtraction ? !expected.Contains(member) : !expected[member].SequenceEqual(actual[member])
                select $"{rewriter}: {member} had [{string.Join(' ', expected[member])}] and has [{string.Join(' ', actual[member])}]\n"
                    + SourceOf(respelt, member));
        }

        Faults.AssertNone(faults);
    }

    [Theory]
    [InlineData("swap", "if (i + 1 < n) n = i - 2;", "if (n > (1 + i)) n = i - 2;")]
    [InlineData("swap", "if (i++ == n) n = 0;", null)]
    [InlineData("parentheses", "if (!Test(i)) n = i;", "if (!(Test((i)))) n = (i);")]
    [InlineData("assignments", "n++; i -= n * 2; Test(i++);", "n = n + 1; i = i - (n * 2); Test(i++);")]
    [InlineData("while", "for (i = 0; i < n; i++) Test(i);", "{ i = 0; while (i < n) { Test(i); i++; } }")]
    [InlineData("while", "for (i = 0; i < n; i++) continue;", null)]
    [InlineData("invert", "if (i < n) Test(i);", "if (!(i < n)) { } else { Test(i); }")]
    [InlineData("extract even", "Test(n); Test(i);", "M_Part1(@n); Test(i); } private void M_Part1(int @n) { Test(n);")]
    [InlineData("extract even", "n = i;", null)]
    public void Each_rewriter_keeps_the_meaning(string rewriter, string statements, string? expected)
    {
        static string InClass(string code) => $"class C {{ bool Test(int k) => true; void M(int i, int n) {{ {code} }} }}";
        static string[] Body(SyntaxNode root) => [.. root.DescendantTokens().Select(token => token.Text).SkipWhile(token => token != "M")];

        Compilation original = Application.Compile(InClass(statements));
        SyntaxNode respelt = (Respell(original, rewriter) ?? original).SyntaxTrees.First().GetRoot();
        Assert.Equal(Body(SyntaxFactory.ParseCompilationUnit(InClass(expected ?? statements))), Body(respelt));
    }

    /// <summary>Rewrites the first file. Returns null if that changes nothing.</summary>
    private static Compilation? Respell(Compilation compilation, string rewriter)
    {
        SyntaxTree tree = compilation.SyntaxTrees.First();
        SyntaxNode root = s_rewriters[rewriter](compilation.GetSemanticModel(tree)).Visit(tree.GetRoot());
        if (root.IsEquivalentTo(tree.GetRoot(), topLevel: false)) return null;

        // Through text, so that the tree is one that a user could have typed.
        string text = root.NormalizeWhitespace(eol: "\n").ToFullString();
        SyntaxTree respelt = CSharpSyntaxTree.ParseText(text, (CSharpParseOptions)tree.Options, tree.FilePath);
        compilation = compilation.ReplaceSyntaxTree(tree, respelt);
        compilation.AssertNoErrors();
        return compilation;
    }

    private static async Task<ILookup<string, string>> VerdictsAsync(Compilation compilation) =>
        (await compilation.AnalyzeAsync()).OrderBy(diagnostic => diagnostic.Id).ToLookup(
            diagnostic => diagnostic.Location.SourceTree is { } tree
                ? NameOf(tree.GetRoot().FindNode(diagnostic.Location.SourceSpan))
                : diagnostic.ToString(),
            diagnostic => diagnostic.Id);

    // A method that was extracted counts as the one that it came from.
    private static string NameOf(SyntaxNode node) => string.Join('.', node.AncestorsAndSelf().Reverse().OfType<MemberDeclarationSyntax>()
        .Select(member => member switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax method => method.Identifier.Text.Split(ExtractStatements.Separator)[0],
            PropertyDeclarationSyntax property => property.Identifier.Text,
            BaseFieldDeclarationSyntax field => field.Declaration.Variables[0].Identifier.Text,
            _ => member.Kind().ToString(),
        }));

    private static string SourceOf(Compilation compilation, string member) => string.Join(
        '\n',
        compilation.SyntaxTrees.First().GetRoot().DescendantNodes()
            .OfType<MemberDeclarationSyntax>()
            .Where(node => NameOf(node) == member));
}
