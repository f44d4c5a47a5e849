namespace AllocGen.Package.Tests;

[Collection(nameof(Sandbox))]
public sealed class PackageReferenceTests(Sandbox sandbox)
{
    [Fact]
    public Task A_consumer_builds_with_no_warning_and_runs() => ConsumerProject.WithPackage(sandbox, "plain").AssertRunsAsync();

    [Fact]
    public Task A_consumer_runs_self_contained_on_NET_8() =>
        ConsumerProject.WithPackage(sandbox, "net8", "net8.0").AssertRunsPublishedAsync("--self-contained", ".NET 8, JIT");

    [NativeAotFact]
    public Task A_consumer_publishes_with_NativeAOT_with_no_warning_and_runs() =>
        ConsumerProject.WithPackage(sandbox, "aot").AssertRunsPublishedAsync("-p:PublishAot=true", ".NET 10, AOT");

    [Fact]
    public Task A_forgotten_release_warns() => ConsumerProject.WithPackage(sandbox, "leak").AssertForgottenReleaseWarnsAsync();

    [Fact]
    public Task ArrayPool_code_is_checked_only_if_the_project_asks() =>
        ConsumerProject.WithPackage(sandbox, "arrays").AssertChecksArrayPoolOnlyIfAskedAsync();

    [Theory]
    [InlineData("[SamplePool] class Bad;", "ALG0001")]
    [InlineData("[SamplePool(Alignment = 3)] partial class Bad;", "ALG0002")]
    [InlineData("[SamplePool] static partial class Bad;", "ALG0003")]
    [InlineData("[SamplePool] class Bad; [BufferManager(Header = typeof(string))] partial class Worse;", "ALG0001", "ALG0004")]
    public async Task A_failed_declaration_shows_its_cause_once_though_its_sample_is_named(string declarations, params string[] causes)
    {
        var project = ConsumerProject.WithPackage(sandbox, string.Concat(causes));
        project.Write("Bad.cs", $"using AllocGen; {declarations} interface ISink {{ void Write(Bad.Sample sample); }}");
        Command build = await project.BuildAsync();
        Assert.Equal(causes, build.Diagnostics.Where(id => id.StartsWith("ALG", StringComparison.Ordinal)).Order());
        Assert.NotEqual(0, build.ExitCode);
    }
}
