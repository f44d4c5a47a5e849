using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Tests.Generation;

public sealed class ElementTests
{
    [Theory]
    [InlineData("byte", "")]
    [InlineData("nint", "")]
    [InlineData("DayOfWeek", "")]
    [InlineData("(short Left, short Right)", "")]
    [InlineData("System.Numerics.Vector<float>", "")]
    [InlineData("@struct", "public struct @struct;")]
    [InlineData("P.T", "partial class P { public struct T; }")]
    public Task Any_unmanaged_type_can_be_an_element(string element, string declarations) => new TestProject($"""
        [SamplePool(Element = typeof({element}), Header = typeof(int), ThreadSafe = false)] public partial class P;
        [BufferManager(Element = typeof({element}), TrackLeaks = true)] public partial class M;
        {declarations}
        """).Build().WithWarningsInGeneratedCode().AssertCleanAsync();

    [Theory]
    [InlineData("Element = typeof(string)", "ALG0004", "cannot be the element of 'P' because it is not a struct")]
    [InlineData("Element = typeof((int, object))", "ALG0004", "not unmanaged")]
    [InlineData("Element = typeof(Hidden)", "ALG0004", "less accessible")]
    [InlineData("Element = typeof(double), Size = 1 << 28", "ALG0002", "in bytes")]
    [InlineData("Element = typeof(char), Size = 100, MaxBytes = 199", "ALG0002", "raise it to 200")]
    public async Task A_bad_element_is_the_only_error(string arguments, string id, string phrase)
    {
        Build build = new TestProject($"[BufferManager({arguments})] public partial class P; internal struct Hidden;").Build();
        Diagnostic error = Assert.Single(build.CompilerDiagnostics.Concat(await build.AnalyzeAsync()));
        Assert.Equal(id, error.Id);
        Assert.Contains(phrase, error.GetMessage(System.Globalization.CultureInfo.InvariantCulture));
    }

    [Fact]
    public Task A_header_and_an_element_may_come_through_one_extern_alias()
    {
        byte[] library = new TestProject("namespace Media; public struct Stamp; public struct Pixel;") { Name = "Library" }.Build().Emit();
        return new TestProject("""
            extern alias Old;
            [SamplePool(Header = typeof(Old::Media.Stamp), Element = typeof(Old::Media.Pixel))] partial class P;
            """)
        {
            References = [MetadataReference.CreateFromImage(library).WithAliases(["Old"])],
        }.Build().AssertCleanAsync();
    }

    [Fact]
    public void A_typed_sample_has_every_instance_member_of_a_typed_reference()
    {
        Build build = new TestProject("[SamplePool(Element = typeof(int))] partial class P;").Build();
        IEnumerable<IMethodSymbol> actual = build.Compilation.GetTypeByMetadataName("P+Sample")!.GetMembers().OfType<IMethodSymbol>();
        IEnumerable<string> expected = typeof(BufferRef<int>).GetMethods()
            .Where(method => !method.IsStatic && method.DeclaringType == typeof(BufferRef<int>))
            .Select(method => $"{method.Name}/{method.GetParameters().Length}");
        Assert.Empty(expected.Except(actual.Select(method => $"{method.Name}/{method.Parameters.Length}")));
    }
}
