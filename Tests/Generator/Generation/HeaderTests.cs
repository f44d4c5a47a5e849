using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Tests.Generation;

public sealed class HeaderTests
{
    [Theory]
    [InlineData("long", "")]
    [InlineData("nint", "")]
    [InlineData("DayOfWeek", "")]
    [InlineData("(int Track, long? Time)", "")]
    [InlineData("@struct", "public struct @struct;")]
    [InlineData("Sample2.Sample", "namespace Sample2 { public struct Sample; }")]
    [InlineData("Outer<string>.Pair<Guid>", "public class Outer<T> { public record struct Pair<U>(U Value); }")]
    [InlineData("Tag<int[]>", "public struct Tag<T>;")]
    [InlineData("P.Stamp", "partial class P { public struct Stamp; }")]
    public Task Any_unmanaged_type_can_be_a_header(string header, string declarations) =>
        new TestProject($"[SamplePool(Header = typeof({header}))] public partial class P; {declarations}").Build().WithWarningsInGeneratedCode().AssertCleanAsync();

    [Theory]
    [InlineData("Obsolete")]
    [InlineData("Obsolete(\"old\", DiagnosticId = \"MY-1\")")]
    [InlineData("System.Diagnostics.CodeAnalysis.Experimental(\"TRY001\")")]
    public void Obsolete_and_experimental_types_raise_nothing_in_generated_code(string mark)
    {
        Build build = new TestProject($$"""
            [{{mark}}] public struct Stamp;
            [{{mark}}] public partial class Outer { [Arena] public partial class Scratch; }
            [SamplePool(Header = typeof(Stamp))] public partial class P;
            [BufferManager] public partial class M { [{{mark}}] partial struct Sample; }
            """).Build();

        // The one that remains is the user's own mention of the header.
        Assert.Equal("File0.cs", Assert.Single(build.CompilerDiagnostics).Location.SourceTree?.FilePath);
    }

    [Fact]
    public Task A_header_may_come_through_an_extern_alias()
    {
        byte[] library = new TestProject("namespace Media; public struct Stamp<T>;") { Name = "Library" }.Build().Emit();
        return new TestProject("extern alias Old; [SamplePool(Header = typeof(Old::Media.Stamp<Guid>))] partial class P;")
        {
            References = [MetadataReference.CreateFromImage(library).WithAliases(["Old"])],
        }.Build().AssertCleanAsync();
    }
}
