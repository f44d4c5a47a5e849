using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Tests.Diagnostics;

/// <summary>Mistakes that leave the generated code whole. The analyzer alone reports them.</summary>
public sealed class PolicyAnalyzerTests
{
    [Theory]
    [InlineData("SamplePool(Count = [|-1|])", "Count of 'P' is -1")]
    [InlineData("SamplePool(Count = [|(1 << 24) + 1|])", "0 to 16777216")]
    [InlineData("SamplePool(Size = [|int.MinValue|])", "0 or more")]
    [InlineData("SamplePool(Prefix = [|-1|])", "Prefix")]
    [InlineData("SamplePool(Padding = [|-1|])", "Padding")]
    [InlineData("SamplePool(Alignment = [|0|])", "such as 1")]
    [InlineData("SamplePool(Alignment = [|48|])", "such as 64")]
    [InlineData("SamplePool(Alignment = [|4 << 20|])", "such as 2097152")]
    [InlineData("SamplePool(Zero = [|(Zeroing)16|])", "Zeroing")]
    [InlineData("SamplePool(Zero = [|(Zeroing)(-1)|])", "Zeroing")]
    [InlineData("SamplePool(Prefix = 1, Size = [|int.MaxValue|])", "is 2147483648")]
    [InlineData("BufferManager(Prefix = [|int.MaxValue|], Padding = int.MaxValue, MaxBytes = 1)", "Prefix + Size + Padding")]
    [InlineData("BufferManager(MaxRetainedBytes = [|long.MinValue|])", "MaxRetainedBytes")]
    [InlineData("BufferManager(IdleSeconds = [|-1|])", "IdleSeconds")]
    [InlineData("BufferManager(Size = 100, Prefix = 1, MaxBytes = [|100|])", "raise it to 101")]
    [InlineData("Arena(BlockSize = [|0|])", "above 0")]
    [InlineData("Arena(Alignment = [|-8|])", "power of two")]
    [InlineData("Arena(MaxBytes = [|-1|])", "0 or more")]
    [InlineData("Arena(MaxBytes = [|65535|])", "raise it to 65536")]
    public Task A_value_out_of_range(string policy, string phrase) => AssertAsync($"[{policy}] partial class P;", "ALG0002", phrase);

    [Theory]
    [InlineData("SamplePool(Count = 1 << 24, Size = int.MaxValue - 2, Prefix = 1, Padding = 1, Alignment = 2 << 20)")]
    [InlineData("SamplePool(Count = 0, Size = 0, Alignment = 1, Zero = Zeroing.All | Zeroing.OnRelease)")]
    [InlineData("BufferManager(Size = 100, MaxBytes = 100, MaxRetainedBytes = 0, IdleSeconds = 0)")]
    [InlineData("Arena(BlockSize = 1, MaxBytes = 1)")]
    [InlineData("Arena(MaxBytes = 65536)")]
    public Task Values_at_the_limits_pass(string policy) => new TestProject($"[{policy}] partial class P;").Build().AssertCleanAsync();

    [Theory]
    [InlineData("[SamplePool, [|BufferManager|]] partial class P;")]
    [InlineData("[[|Arena|]] partial class P; [BufferManager] partial class P; class User { public P.Sample Field { get; } }")]
    public Task Two_policies(string source) => AssertAsync(source, "ALG0003", "keep one policy");

    [Theory]
    [InlineData("string", "", "not a struct")]
    [InlineData("int[]", "", "not a struct")]
    [InlineData("void", "", "not a struct")]
    [InlineData("IDisposable", "", "not a struct")]
    [InlineData("H", "public record struct H(string Name);", "not unmanaged")]
    [InlineData("(int, object)", "", "not unmanaged")]
    [InlineData("H", "public ref struct H;", "ref struct")]
    [InlineData("int?", "", "nullable")]
    [InlineData("H<>", "public struct H<T>;", "left open")]
    [InlineData("O<>.H", "public class O<T> { public struct H; }", "left open")]
    [InlineData("H", "file struct H;", "file-local")]
    [InlineData("H", "struct H;", "make 'H' as accessible")]
    [InlineData("O.H", "class O { public struct H; }", "make 'O' as accessible")]
    [InlineData("H<A[]>", "public struct H<T>; class A;", "make 'A' as accessible")]
    [InlineData("H", "partial class P { private struct H; }", "less accessible")]
    public Task An_unusable_header(string header, string declarations, string phrase) =>
        AssertAsync($"[BufferManager(Header = [|typeof({header})|])] public partial class P; {declarations}", "ALG0004", phrase);

    [Fact]
    public async Task Header_accessibility_is_judged_as_the_compiler_judges_it()
    {
        string[] levels = ["public", "internal", "protected", "private", "protected internal", "private protected"];
        string[] cases =
        [
            .. (from header in levels
                from middle in levels
                from pool in levels
                from shape in new[]
                {
                    $"public partial class O# {{ {header} struct H; {middle} partial class M {{ POLICY {pool} partial class P {{ MEMBER }} }} }}",
                    $"public class B# {{ {header.Replace("private", "private protected").Replace("protected protected", "protected")} struct H; }} public partial class O# {{ {middle} partial class M : B# {{ POLICY {pool} partial class P {{ MEMBER }} }} }}",
                }
                select shape).Select((shape, index) => shape.Replace("#", $"{index}")),
        ];
        string source = string.Join('\n', cases);

        var byCompiler = new TestProject(source.Replace("POLICY", "").Replace("MEMBER", "public H Header => default;")).CreateCompilation().GetDiagnostics();
        var byAnalyzer = await new TestProject("").Build().WithLaterSource(source.Replace("POLICY", "[SamplePool(Header = typeof(H))]").Replace("MEMBER", "")).AnalyzeAsync();

        Assert.NotEmpty(byAnalyzer);
        Assert.Equal(Lines(byCompiler.Where(diagnostic => diagnostic.Id == "CS0053")), Lines(byAnalyzer));

        IEnumerable<string> Lines(IEnumerable<Diagnostic> diagnostics) => diagnostics.Select(diagnostic => cases[diagnostic.Location.GetLineSpan().StartLinePosition.Line]).Order();
    }

    private static async Task AssertAsync(string markup, string id, string phrase)
    {
        var marked = new Marked(markup);
        Build build = marked.Project.Build();
        marked.AssertReportedIn(await build.AnalyzeAsync(), id, phrase);
        Assert.Single(build.Generated);
        Assert.Empty(build.GeneratorDiagnostics);
        Assert.Empty(build.CompilerDiagnostics);
    }
}
