using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Generator.Tests.Generation;

/// <summary>A member that came after the first release gives way to what users had written by then.</summary>
public sealed class AddedMemberTests
{
    [Theory]
    [InlineData("public string Grow(int length) => \"\"; public int IsDefault => 0;", "")]
    [InlineData("public Sample Grow(long length) => Copy(); public bool IsDefault() => true;", "")]
    [InlineData("public int Segment(int index) => index; public struct WritableSegment; public const int Grow = 1;", "")]
    [InlineData("public int Parsed => Segment.Parse(Length);", "static class Segment { public static int Parse(int n) => n; }")]
    [InlineData("public int Next => Grow(Length);", "partial class P { static int Grow(int n) => n * 2; }")]
    [InlineData("public Segment Tag => new Segment(); public int Count => this.Segment.Count;", "public class Segment;")]
    public Task A_sample_keeps_the_users_meaning_of_a_name(string members, string around) =>
        new TestProject($"[SamplePool] partial class P {{ partial struct Sample {{ {members} }} }} {around}")
            .Build().WithWarningsInGeneratedCode().AssertCleanAsync();

    [Fact]
    public void The_interface_still_has_a_member_that_gave_way() => Assert.Equal(12, new TestProject("""
        using var manager = new P();
        using P.Sample grown = GrowByTwo(manager.Acquire(10));
        return grown.Length;

        static T GrowByTwo<T>(T buffer) where T : struct, IBuffer<T, byte> => buffer.Grow(buffer.Length + 2);

        [BufferManager] partial class P { partial struct Sample { public string Grow => "mine"; } }
        """).Build().Run());

    [Theory]
    [InlineData("[SamplePool] partial class P { public int OverflowCount { get; set; } }", 0)]
    [InlineData("[SamplePool] partial class P { public int AcquireAsync(TimeSpan limit, CancellationToken token) => 0; }", 0)]
    [InlineData("[BufferManager] partial class P; class Q : P { public T? Acquire<T>(int count) => default; }", 0)]
    [InlineData("[SamplePool] partial class P { public int FreeCount => 0; }", 1)]
    [InlineData("class P { public int OverflowCount => 0; } class Q : P { public int OverflowCount => 0; }", 1)]
    public async Task Hiding_a_member_that_a_base_class_gained_raises_no_warning(string source, int warnings)
    {
        Build build = new TestProject(source).Build();
        Assert.Equal("CS0108", Assert.Single(build.CompilerDiagnostics).Id);
        IEnumerable<Diagnostic> left = await build.Compilation.WithAnalyzers([new AddedMemberSuppressor()]).GetAllDiagnosticsAsync();
        Assert.Equal(warnings, left.Count(diagnostic => diagnostic is { Severity: >= DiagnosticSeverity.Warning, IsSuppressed: false }));
    }

    [Fact]
    public Task A_null_argument_still_means_the_allocator() => new TestProject("""
        [BufferManager] partial class P { static P Make() => new(null!); }
        [BufferManager] partial class Q() : BufferManager(null);
        """).Build().AssertCleanAsync();
}
