namespace AllocGen.Package.Tests;

/// <summary>The build property AllocGenChecked. The other tests show that checked mode is off without it.</summary>
[Collection(nameof(Sandbox))]
public sealed class CheckedModeTests(Sandbox sandbox)
{
    [Fact]
    public Task It_turns_checked_mode_on_with_the_package() => Checked(ConsumerProject.WithPackage(sandbox, "checked")).AssertRunsAsync();

    [Fact]
    public Task It_turns_checked_mode_on_with_the_import() =>
        Checked(ConsumerProject.WithSubmodule(sandbox, "checked-import")).AssertRunsAsync();

    [NativeAotFact]
    public Task It_turns_checked_mode_on_under_NativeAOT() =>
        Checked(ConsumerProject.WithPackage(sandbox, "checked-aot")).AssertRunsPublishedAsync("-p:PublishAot=true", ".NET 10, AOT");

    [Fact]
    public Task It_reaches_a_project_that_has_the_package_only_through_a_library() =>
        Checked(ConsumerProject.WithPackageThroughLibrary(sandbox, "checked-library")).AssertRunsAsync();

    [Fact]
    public async Task A_value_that_is_neither_true_nor_false_fails_the_build()
    {
        Command build = await ConsumerProject.WithPackage(sandbox, "checked-yes").SetProperty("AllocGenChecked", "yes").BuildAsync();
        Assert.NotEqual(0, build.ExitCode);
        Assert.Contains("AllocGenChecked is 'yes'. Set it to true or false.", build.Output);
    }

    private static ConsumerProject Checked(ConsumerProject project)
    {
        project.ExpectsCheckedMode = true;
        return project.SetProperty("AllocGenChecked", "true");
    }
}
