using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace AllocGen.Package.Tests;

/// <summary>A user's console program outside the checkout, made of the files in Consumer/, with every compiler warning on.</summary>
internal sealed class ConsumerProject
{
    private ConsumerProject(string folder, string framework, string installation)
    {
        Folder = folder;
        Sandbox.CopySources(Path.Combine(Repository.Root, "Tests", "Package", "Consumer"), folder);
        Write("App.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>{framework}</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <WarningLevel>9999</WarningLevel>
                <GenerateDocumentationFile>true</GenerateDocumentationFile>
                <TrimmerSingleWarn>false</TrimmerSingleWarn>
              </PropertyGroup>
              {installation}
            </Project>
            """);
    }

    public string Folder { get; }

    public bool ExpectsCheckedMode { get; set; }

    public string Published => Path.Combine(Folder, "bin", "published");

    public static ConsumerProject WithPackage(Sandbox sandbox, string name, string framework = "net10.0") =>
        new(Path.Combine(sandbox.Root, name), framework, $"""
            <PropertyGroup><RestoreAdditionalProjectSources>{sandbox.Feed}</RestoreAdditionalProjectSources></PropertyGroup>
            <ItemGroup><PackageReference Include="AllocGen" Version="{sandbox.Version}" /></ItemGroup>
            """);

    public static ConsumerProject WithPackageThroughLibrary(Sandbox sandbox, string name)
    {
        string library = Directory.CreateDirectory(Path.Combine(sandbox.Root, $"{name}-library")).FullName;
        string feed = $"<RestoreAdditionalProjectSources>{sandbox.Feed}</RestoreAdditionalProjectSources>";
        File.WriteAllText(Path.Combine(library, "Library.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework>{feed}</PropertyGroup>
              <ItemGroup><PackageReference Include="AllocGen" Version="{sandbox.Version}" /></ItemGroup>
            </Project>
            """);
        return new(Path.Combine(sandbox.Root, name), "net10.0", $"""
            <PropertyGroup>{feed}</PropertyGroup>
            <ItemGroup><ProjectReference Include="{library}/Library.csproj" /></ItemGroup>
            """);
    }

    /// <summary>The hardest place for a clone: inside the project's folder, beneath settings that must not reach it.</summary>
    public static ConsumerProject WithSubmodule(Sandbox sandbox, string name, string framework = "net10.0")
    {
        var project = new ConsumerProject(
            Path.Combine(sandbox.Root, name), framework, """<Import Project="third party/AllocGen/AllocGen.props" />""");
        Sandbox.CopySources(Repository.Root, Path.Combine(project.Folder, "third party", "AllocGen"));
        project.Write("Directory.Build.props", Setting("AssemblyName", "App"));
        project.Write("Directory.Build.targets", Setting("AllowUnsafeBlocks", "false"));
        project.Write("Directory.Packages.props", Setting("ManagePackageVersionsCentrally", "true"));
        return project;

        static string Setting(string name, string value) => $"<Project><PropertyGroup><{name}>{value}</{name}></PropertyGroup></Project>";
    }

    public ConsumerProject AddAnalyzersPackage(Sandbox sandbox)
    {
        // VersionOverride is for a project with central versions, and an error in any other.
        string version = File.Exists(Path.Combine(Folder, "Directory.Packages.props")) ? "VersionOverride" : "Version";
        return AddToProjectFile($"""
            <PropertyGroup><RestoreAdditionalProjectSources>{sandbox.Feed}</RestoreAdditionalProjectSources></PropertyGroup>
            <ItemGroup><PackageReference Include="AllocGen.Analyzers" {version}="{sandbox.Version}" PrivateAssets="all" /></ItemGroup>
            """);
    }

    /// <summary>Sets a property at the end of the project file, and so after any import.</summary>
    public ConsumerProject SetProperty(string name, string value) =>
        AddToProjectFile($"<PropertyGroup><{name}>{value}</{name}></PropertyGroup>");

    public void Write(string file, string text) => File.WriteAllText(Path.Combine(Folder, file), text);

    public Task<Command> BuildAsync() => Command.BuildAsync(Folder, "build", "-p:NuGetAudit=false");

    public async Task AssertRunsAsync()
    {
        (await BuildAsync()).AssertClean();
        AssertWorked(await Command.RunAsync("dotnet", Folder, "bin/Release/net10.0/App.dll"), $".NET {Environment.Version.Major}, JIT");
    }

    public async Task AssertRunsPublishedAsync(string how, string expectedRuntime)
    {
        string[] arguments = ["publish", "-r", RuntimeInformation.RuntimeIdentifier, how, "-o", Published, "-p:NuGetAudit=false"];
        (await Command.BuildAsync(Folder, arguments)).AssertClean();
        AssertWorked(await Command.RunAsync(Path.Combine(Published, "App"), Folder), expectedRuntime);
        Assert.DoesNotContain(
            Directory.EnumerateFiles(Published).Select(Path.GetFileName),
            file => file is "AllocGen.Generator.dll" or "Microsoft.CodeAnalysis.dll");
    }

    public async Task<Command> AssertForgottenReleaseWarnsAsync()
    {
        Write("Leak.cs", """
            static class Leak { public static int Measure(Consumer.FramePool pool) { var frame = pool.Acquire(); return frame.Length; } }
            """);
        Command build = await BuildAsync();
        Assert.Equal(["ALG1001"], build.Diagnostics);
        Assert.Equal(0, build.ExitCode);
        return build;
    }

    /// <summary>Adds a double return to the sources, and gives the ids of the ArrayPool rules that a build then reports.</summary>
    public async Task<IEnumerable<string>> ArrayPoolWarningsAsync()
    {
        Write("Twice.cs", """
            static class Twice
            {
                public static void Return(System.Buffers.ArrayPool<int> pool) { var a = pool.Rent(1); pool.Return(a); pool.Return(a); }
            }
            """);
        Command build = await BuildAsync();
        Assert.True(build.ExitCode == 0, build.Output);
        return build.Diagnostics.Where(id => id.StartsWith("ALG5", StringComparison.Ordinal));
    }

    public async Task AssertChecksArrayPoolOnlyIfAskedAsync()
    {
        Assert.Empty(await ArrayPoolWarningsAsync());
        Assert.Equal(["ALG5002"], await SetProperty("AllocGenCheckArrayPool", "true").ArrayPoolWarningsAsync());
    }

    /// <summary>MSBuild folds identical warnings in some of its output, so this looks at what the compiler is given.</summary>
    public async Task AssertAnalyzersLoadOnceAsync()
    {
        Command build = await Command.BuildAsync(Folder, "build", "--no-restore", "-t:Build", "-getItem:Analyzer");
        string[] assemblies =
        [
            .. JsonNode.Parse(build.Output[build.Output.IndexOf("{\n", StringComparison.Ordinal)..])!["Items"]!["Analyzer"]!.AsArray()
                .Select(item => (string)item!["Filename"]!)
                .Where(name => name.StartsWith("AllocGen", StringComparison.Ordinal))
                .Order(),
        ];
        Assert.Equal(["AllocGen.Analyzers", "AllocGen.CodeFixes", "AllocGen.Generator"], assemblies);
    }

    private ConsumerProject AddToProjectFile(string elements)
    {
        Write("App.csproj", File.ReadAllText(Path.Combine(Folder, "App.csproj")).Replace("</Project>", $"{elements}\n</Project>"));
        return this;
    }

    private void AssertWorked(Command run, string runtime) => Assert.Equal(
        $"frame 4096 7 42, packet 300, arena 9\nsecond release Stale\noutstanding 0\nchecked {ExpectsCheckedMode}\n{runtime}\n",
        run.AssertClean().Output);
}
