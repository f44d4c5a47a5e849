using System.Text.Json.Nodes;

namespace AllocGen.Package.Tests;

/// <summary>A help link is absolute where the build knows the repository's address, and absent where it does not.</summary>
[Collection(nameof(Sandbox))]
public sealed class HelpLinkTests(Sandbox sandbox)
{
    [Fact]
    public async Task A_warning_links_to_its_page_at_the_address_that_the_package_was_built_with()
    {
        Command build = await ConsumerProject.WithPackage(sandbox, "link").AssertForgottenReleaseWarnsAsync();
        Assert.Contains($"({Sandbox.DocsUrl}/rules/ALG1001.md)", build.Output);
    }

    [Theory]
    [InlineData("RepositoryUrl=https://name:token@example.org/team/buffers.git", "https://example.org/team/buffers/blob/HEAD/docs")]
    [InlineData("AllocGenDocsUrl=https://example.org/manual/", "https://example.org/manual")]
    [InlineData("PrivateRepositoryUrl=git@github.com:team/buffers.git", "https://github.com/team/buffers/blob/HEAD/docs")]
    [InlineData("PrivateRepositoryUrl=https://name:token@gitlab.com/team/buffers", "https://gitlab.com/team/buffers/blob/HEAD/docs")]
    [InlineData("PrivateRepositoryUrl=https://example.org/team/buffers", null)]
    [InlineData("PrivateRepositoryUrl=/home/name/buffers", null)]
    [InlineData("RepositoryUrl=", null)]
    public async Task The_address_of_the_manual_comes_from_a_property_or_from_the_origin(string property, string? expected)
    {
        // PrivateRepositoryUrl is where the SDK puts a clone's origin, so an empty .git can stand in for a real one.
        DirectoryInfo git = Directory.CreateDirectory(Path.Combine(sandbox.Clone, ".git"));
        Command query = await Command.RunAsync(
            "dotnet",
            sandbox.Clone,
            ["msbuild", "Analyzers/Rules", "-t:AddDocsUrl", "-getItem:AssemblyMetadata", "-nodeReuse:false", $"-p:{property}"]);
        git.Delete();

        JsonArray metadata = JsonNode.Parse(query.AssertClean().Output)!["Items"]!["AssemblyMetadata"]!.AsArray();
        Assert.Equal(expected, (string?)metadata.SingleOrDefault(item => (string?)item!["Identity"] == "DocsUrl")?["Value"]);
    }
}
