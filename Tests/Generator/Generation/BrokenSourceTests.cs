namespace AllocGen.Generator.Tests.Generation;

/// <summary>Source as it is while someone types.</summary>
public sealed class BrokenSourceTests
{
    private const string Healthy = "[SamplePool(Count = 2, Size = 64)] partial class Healthy;";

    [Theory]
    [InlineData("[SamplePool(Count = )] partial class P;")]
    [InlineData("[SamplePool(Count = Missing, Size = Also.Missing, Header = typeof(Gone))] partial class P;")]
    [InlineData("[SamplePool(Header = typeof())] partial class P;")]
    [InlineData("[SamplePool(Header = typeof(List<Gone>))] partial class P;")]
    [InlineData("[SamplePool(Count = \"two\", Zero = true, Allocator = 3, Header = 1, Size = new[] { 1 })] partial class P;")]
    [InlineData("[SamplePool(Count = 1, Count = 2, Colour = 3, TypeId = 4)] partial class P;")]
    [InlineData("[SamplePool(8, 4096)] partial class P;")]
    [InlineData("[BufferManager(Size = 1 / 0, MaxBytes = 1)] partial class P;")]
    [InlineData("[Arena(BlockSize = Missing, MaxBytes = 10, Alignment = Missing)] partial class P;")]
    [InlineData("[SamplePool, SamplePool] partial class P;")]
    [InlineData("[SamplePool] partial class P; [SamplePool] partial class P;")]
    [InlineData("[SamplePool] partial class P : IMissing;")]
    public async Task The_compilers_own_errors_stand_alone(string source)
    {
        Build build = new TestProject(source, Healthy).Build();
        Assert.Equal(2, build.Generated.Length);
        Assert.NotEmpty(build.CompilerDiagnostics);
        Assert.All(build.CompilerDiagnostics, diagnostic => Assert.Equal("File0.cs", diagnostic.Location.SourceTree?.FilePath));
        Assert.Empty(build.GeneratorDiagnostics);
        Assert.Empty(await build.AnalyzeAsync());
    }

    [Theory]
    [InlineData("[SamplePool] partial struct P; [Arena] interface I; [BufferManager] enum E { } [Arena] delegate void D();")]
    [InlineData("partial class O { [Arena] partial class P; } partial struct O { [Arena] partial class P; }")]
    [InlineData("partial interface I<in T, out U> { [SamplePool] partial class P; }")]
    [InlineData("[SamplePool] partial class P : P; [Arena] partial class Q<T, T>; [Arena] partial class R<>;")]
    [InlineData("namespace { [Arena] partial class P; } partial class { [Arena] partial class P; }")]
    public Task Nonsense_spoils_no_other_class(string source) => AssertHealthySurvivesAsync(source);

    [Fact]
    public async Task Nor_does_any_stage_of_typing_a_declaration()
    {
        const string Whole = "partial class O<T> { [SamplePool(Size = 1 << 4, Header = typeof(int?))] partial class P : SamplePool { partial struct Sample { void M([ConsumesWhen(true)] Sample s) { } } } }";
        for (int length = 0; length < Whole.Length; length += 3)
        {
            await AssertHealthySurvivesAsync(Whole[..length]);
        }
    }

    [Fact]
    public void A_value_that_only_another_generator_supplies_is_not_replaced_by_the_default()
    {
        Build completed = new TestProject("using var pool = new P(); return 0; [SamplePool(Count = 1, Size = 8, Prefix = Generated.Prefix)] partial class P;")
            .Build()
            .WithLaterSource("class Generated { public const int Prefix = 4; }");
        Assert.Contains("Prefix", Assert.Throws<InvalidOperationException>(() => completed.Run()).Message);
    }

    private static async Task AssertHealthySurvivesAsync(string source)
    {
        Build build = new TestProject(source, Healthy).Build();
        Assert.Contains(new TestProject(Healthy).Build().GeneratedText, build.Generated.Select(generated => generated.SourceText.ToString()));
        Assert.DoesNotContain(await build.AnalyzeAsync(), diagnostic => diagnostic.Id == "AD0001");
    }
}
