using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Generator.Tests.Generation;

/// <summary>The output depends on the declarations and on nothing else.</summary>
public sealed class StabilityTests
{
    private const string Source = """
        namespace Säiliö;

        [SamplePool(Count = 1000, Size = 1234567, Header = typeof(MediaHeader), Zero = Zeroing.All, TrackLeaks = true)]
        public partial class IdlePool { int Unrelated() => 1; }

        [BufferManager(MaxBytes = 5_000_000_000, IdleSeconds = -1, Allocator = "İıi")]
        public partial class İdleManager;

        [Arena(Alignment = 4096)]
        public partial class IdleArena;
        """;

    private static readonly TestProject s_project = new(Source);

    [Theory]
    [InlineData("=> 1", "=> 2")]
    [InlineData("namespace", "// Every line moves.\nnamespace")]
    [InlineData("class IdleArena;", "class IdleArena; class Another;")]
    [InlineData("Count = 1000", "Count = 10 * 100")]
    public void An_unrelated_edit_regenerates_nothing(string before, string after) =>
        Assert.Equal(0, OutputsRerunAfter(Source.Replace("-1", "1"), before, after));

    [Fact]
    public void An_edit_to_one_policy_regenerates_that_class_alone() =>
        Assert.Equal(1, OutputsRerunAfter(Source.Replace("-1", "1"), "Count = 1000", "Count = 1001"));

    [Fact]
    public void An_edit_below_a_faulty_declaration_reruns_nothing() =>
        Assert.Equal(0, OutputsRerunAfter("[SamplePool] class Frames; class A;", "class A", "class B"));

    [Theory]
    [InlineData("fi-FI")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void The_culture_makes_no_difference(string name)
    {
        string[] expected = Describe(s_project.Build());
        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(name) { NumberFormat = { NegativeSign = "\u2212" } };
        try
        {
            Assert.Equal(expected, Describe(s_project.Build()));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\n")]
    [InlineData("utf-16BE", "\r\n")]
    public void Byte_order_marks_and_line_endings_make_no_difference(string encodingName, string newLine)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        using var file = new MemoryStream([.. encoding.Preamble, .. encoding.GetBytes(Source.ReplaceLineEndings(newLine))]);
        Assert.Equal(Describe(s_project.Build()), Describe(new Build(s_project.CreateDriver(), s_project.CreateCompilation([SourceText.From(file)]))));
    }

    private static string[] Describe(Build build)
    {
        Assert.Equal(3, build.Generated.Length);
        return [.. build.Generated.Select(source => $"{source.HintName} {Convert.ToHexString(source.SourceText.GetChecksum().AsSpan())}")];
    }

    private static int OutputsRerunAfter(string source, string before, string after)
    {
        Assert.Contains(before, source);
        var project = new TestProject(source);
        CSharpCompilation compilation = project.CreateCompilation();
        GeneratorDriver driver = project.CreateDriver().RunGenerators(compilation);

        SyntaxTree tree = compilation.SyntaxTrees[0];
        driver = driver.RunGenerators(compilation.ReplaceSyntaxTree(tree, tree.WithChangedText(SourceText.From(source.Replace(before, after)))));

        var outputs = driver.GetRunResult().Results.Single().TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs).ToList();
        Assert.NotEmpty(outputs);
        return outputs.Count(output => output.Reason != IncrementalStepRunReason.Cached);
    }
}
