namespace AllocGen.Package.Tests;

/// <summary>A project that has AllocGen and the analyzer package, which hold the same analyzers.</summary>
[Collection(nameof(Sandbox))]
public sealed class BothPackagesTests(Sandbox sandbox)
{
    [Fact]
    public async Task Each_diagnostic_appears_once_and_each_pool_is_generated_once()
    {
        ConsumerProject project = ConsumerProject.WithPackage(sandbox, "both").AddAnalyzersPackage(sandbox);
        await project.AssertRunsAsync();
        await project.AssertForgottenReleaseWarnsAsync();
        Assert.Equal(["ALG5002"], await project.ArrayPoolWarningsAsync());
        await project.AssertAnalyzersLoadOnceAsync();
    }

    [Fact]
    public async Task An_import_beside_the_analyzer_package_loads_the_analyzers_once()
    {
        ConsumerProject project = ConsumerProject.WithSubmodule(sandbox, "import-both").AddAnalyzersPackage(sandbox);
        await project.AssertForgottenReleaseWarnsAsync();
        await project.AssertAnalyzersLoadOnceAsync();
    }
}
