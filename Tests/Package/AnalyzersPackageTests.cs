using System.IO.Compression;
using System.Xml.Linq;

namespace AllocGen.Package.Tests;

/// <summary>The package AllocGen.Analyzers, in a library that knows nothing of AllocGen.</summary>
[Collection(nameof(Sandbox))]
public sealed class AnalyzersPackageTests(Sandbox sandbox)
{
    private const string Leak = """
        using System.Buffers;

        public static class Blocks
        {
            public static int First(System.IO.Stream input)
            {
                byte[] block = ArrayPool<byte>.Shared.Rent(4);
                if (input.Read(block, 0, 4) == 0) return -1;
                int first = block[0];
                ArrayPool<byte>.Shared.Return(block);
                return first;
            }
        }
        """;

    [Fact]
    public void It_is_a_development_dependency_with_no_library_and_no_generator()
    {
        using ZipArchive package = ZipFile.OpenRead(sandbox.AnalyzersPackageFile);
        Assert.Equal(
            ["analyzers/dotnet/cs/AllocGen.Analyzers.dll", "analyzers/dotnet/cs/AllocGen.CodeFixes.dll"],
            package.Entries.Select(entry => entry.FullName).Where(file => file.EndsWith(".dll", StringComparison.Ordinal)).Order());
        Assert.NotNull(package.GetEntry("docs/rules/ALG5001.md"));

        using Stream manifest = package.GetEntry("AllocGen.Analyzers.nuspec")!.Open();
        var values = XDocument.Load(manifest).Descendants().ToLookup(element => element.Name.LocalName, element => element.Value);
        Assert.Equal(["true"], values["developmentDependency"]);
        Assert.Empty(values["dependencies"]);
    }

    [Theory]
    [InlineData("net462")]
    [InlineData("netstandard2.0")]
    [InlineData("net10.0")]
    public async Task It_reports_a_leak_on_any_framework_and_adds_nothing_to_the_output(string framework)
    {
        string folder = CreateLibrary(framework, framework);
        Command build = await BuildAsync(folder);
        Assert.Equal(["ALG5001"], build.Diagnostics);
        Assert.Equal(0, build.ExitCode);
        Assert.Empty(Directory.GetFiles(Path.Combine(folder, "bin"), "AllocGen*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_project_can_turn_the_rules_off() =>
        (await BuildAsync(CreateLibrary("off", "netstandard2.0", "<AllocGenCheckArrayPool>false</AllocGenCheckArrayPool>"))).AssertClean();

    [Fact]
    public async Task Its_fix_runs_from_the_command_line_and_compiles_as_CSharp_7_3()
    {
        string folder = CreateLibrary("fix", "netstandard2.0");
        Command format = await Command.RunAsync("dotnet", folder, "format", "analyzers", "--diagnostics", "ALG5001");
        Assert.True(format.ExitCode == 0, format.Output);
        Assert.Contains("finally", File.ReadAllText(Path.Combine(folder, "Blocks.cs")));
        (await BuildAsync(folder)).AssertClean();
    }

    private static Task<Command> BuildAsync(string folder) => Command.BuildAsync(folder, "build");

    private string CreateLibrary(string name, string framework, string properties = "")
    {
        string folder = Directory.CreateDirectory(Path.Combine(sandbox.Root, $"library-{name}")).FullName;
        File.WriteAllText(Path.Combine(folder, "Blocks.cs"), Leak);
        File.WriteAllText(Path.Combine(folder, "Library.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>{framework}</TargetFramework>
                <LangVersion>7.3</LangVersion>
                <NuGetAudit>false</NuGetAudit>
                <RestoreAdditionalProjectSources>{sandbox.Feed}</RestoreAdditionalProjectSources>
                {properties}
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="AllocGen.Analyzers" Version="{sandbox.Version}" PrivateAssets="all" />
                <PackageReference Include="System.Buffers" Version="4.6.1" Condition="'$(TargetFramework)' != 'net10.0'" />
              </ItemGroup>
            </Project>
            """);
        return folder;
    }
}
