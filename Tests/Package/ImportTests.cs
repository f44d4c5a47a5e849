using System.IO.Compression;

namespace AllocGen.Package.Tests;

/// <summary>Each test builds AllocGen afresh, so each checks several things.</summary>
[Collection(nameof(Sandbox))]
public sealed class ImportTests(Sandbox sandbox)
{
    [Fact]
    public async Task One_line_brings_the_runtime_of_the_package_with_generator_and_analyzers()
    {
        var project = ConsumerProject.WithSubmodule(sandbox, "import", "net8.0");
        await project.AssertRunsPublishedAsync("--self-contained", ".NET 8, JIT");

        // Built in another folder at another time, and yet the same.
        using ZipArchive package = ZipFile.OpenRead(sandbox.PackageFile);
        byte[] built = File.ReadAllBytes(Path.Combine(project.Published, "AllocGen.dll"));
        Assert.Equal(ContentTests.Read(package, "lib/net8.0/AllocGen.dll"), built);

        // This copy has no repository, so the warning has no link.
        Assert.DoesNotContain("ALG1001.md", (await project.AssertForgottenReleaseWarnsAsync()).Output);
        await project.AssertChecksArrayPoolOnlyIfAskedAsync();
    }

    [NativeAotFact]
    public Task An_importing_project_publishes_with_NativeAOT_with_no_warning_and_runs() =>
        ConsumerProject.WithSubmodule(sandbox, "import-aot").AssertRunsPublishedAsync("-p:PublishAot=true", ".NET 10, AOT");
}
