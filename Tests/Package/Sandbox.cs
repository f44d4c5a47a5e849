namespace AllocGen.Package.Tests;

/// <summary>A temporary folder in which a copy of the checkout has been packed, so that no test writes to the checkout itself.</summary>
public sealed class Sandbox : IAsyncLifetime
{
    /// <summary>The address that the packages are told the manual has. Nothing connects to it.</summary>
    public const string DocsUrl = "https://example.org/buffers/docs";

    private static readonly string[] s_notSources = ["bin", "obj", ".git", ".vs", "artifacts", "TestResults", "BenchmarkDotNet.Artifacts"];

    public string Root { get; } = Directory.CreateTempSubdirectory("allocgen-").FullName;

    /// <summary>Unique, as NuGet would reuse a cached package of the same version.</summary>
    public string Version { get; } = $"0.0.1-test{Guid.NewGuid():N}";

    public string Clone => Path.Combine(Root, "packed");

    public string Feed => Path.Combine(Root, "feed");

    public string PackageFile => Path.Combine(Feed, $"AllocGen.{Version}.nupkg");

    public string AnalyzersPackageFile => Path.Combine(Feed, $"AllocGen.Analyzers.{Version}.nupkg");

    public static void CopySources(string from, string to)
    {
        Directory.CreateDirectory(to);
        FileSystemInfo[] entries = new DirectoryInfo(from).GetFileSystemInfos();
        foreach (FileSystemInfo entry in entries.Where(entry => !s_notSources.Contains(entry.Name)))
        {
            string target = Path.Combine(to, entry.Name);
            if (entry is FileInfo file)
            {
                file.CopyTo(target);
            }
            else
            {
                CopySources(entry.FullName, target);
            }
        }
    }

    public async Task InitializeAsync()
    {
        CopySources(Repository.Root, Clone);
        string[] properties = [$"-p:PackageVersion={Version}", $"-p:AllocGenDocsUrl={DocsUrl}", "-p:NuGetAudit=false"];
        (await Command.BuildAsync(Clone, ["pack", "AllocGen.sln", "-o", Feed, .. properties])).AssertClean();
    }

    public async Task DisposeAsync()
    {
        Command locals = await Command.RunAsync("dotnet", Root, "nuget", "locals", "global-packages", "--list");
        string cache = locals.Output.Split("global-packages:")[^1].Trim();
        string[] folders = [Path.Combine(cache, "allocgen", Version), Path.Combine(cache, "allocgen.analyzers", Version), Root];
        foreach (string folder in folders.Where(Directory.Exists))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}

/// <summary>Packs once for all the tests, and runs them one at a time.</summary>
[CollectionDefinition(nameof(Sandbox))]
public sealed class SharedSandbox : ICollectionFixture<Sandbox>;
