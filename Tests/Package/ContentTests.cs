using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Xml.Linq;

namespace AllocGen.Package.Tests;

[Collection(nameof(Sandbox))]
public sealed class ContentTests(Sandbox sandbox) : IDisposable
{
    private readonly ZipArchive _package = ZipFile.OpenRead(sandbox.PackageFile);

    private IEnumerable<string> Files => _package.Entries.Select(entry => entry.FullName).Order(StringComparer.Ordinal);

    private IEnumerable<string> Assemblies => Files.Where(file => file.EndsWith(".dll", StringComparison.Ordinal));

    public void Dispose() => _package.Dispose();

    [Fact]
    public void Packing_the_solution_makes_the_two_packages() =>
        Assert.Equal([sandbox.PackageFile, sandbox.AnalyzersPackageFile], Directory.GetFiles(sandbox.Feed).Order(StringComparer.Ordinal));

    [Fact]
    public void It_holds_the_runtime_and_what_the_compiler_loads() => Assert.Equal(
        [
            "analyzers/dotnet/cs/AllocGen.Analyzers.dll", "analyzers/dotnet/cs/AllocGen.CodeFixes.dll",
            "analyzers/dotnet/cs/AllocGen.Generator.dll",
            "lib/net8.0/AllocGen.dll", "lib/net8.0/AllocGen.xml",
        ],
        Files.Where(file => file.Split('/')[0] is "analyzers" or "lib"));

    [Fact]
    public void It_holds_the_whole_manual() => Assert.Empty(
        Directory.EnumerateFiles(Path.Combine(Repository.Root, "docs"), "*", SearchOption.AllDirectories)
            .Select(page => Path.GetRelativePath(Repository.Root, page).Replace('\\', '/'))
            .Append("README.md")
            .Except(Files));

    [Fact]
    public void It_describes_itself_and_depends_on_nothing()
    {
        using Stream manifest = _package.GetEntry("AllocGen.nuspec")!.Open();
        var values = XDocument.Load(manifest).Descendants().ToLookup(element => element.Name.LocalName, element => element.Value);
        Assert.Equal([sandbox.Version], values["version"]);
        Assert.Equal(["README.md"], values["readme"]);
        Assert.Contains("pool", Assert.Single(values["description"]));
        Assert.Contains("arena", Assert.Single(values["tags"]));
        Assert.Empty(values["dependency"]);
    }

    [Fact]
    public void Each_assembly_has_symbols_with_no_path_of_this_machine() => Assert.All(Assemblies, file =>
    {
        using var image = new PEReader(new MemoryStream(Read(_package, file)));
        DebugDirectoryEntry Entry(DebugDirectoryEntryType type) => image.ReadDebugDirectory().Single(entry => entry.Type == type);

        Assert.DoesNotContain(sandbox.Root, image.ReadCodeViewDebugDirectoryData(Entry(DebugDirectoryEntryType.CodeView)).Path);

        using MetadataReaderProvider provider =
            image.ReadEmbeddedPortablePdbDebugDirectoryData(Entry(DebugDirectoryEntryType.EmbeddedPortablePdb));
        MetadataReader symbols = provider.GetMetadataReader();
        Assert.NotEmpty(symbols.Documents);
        Assert.All(symbols.Documents, document => Assert.StartsWith("/_/", symbols.GetString(symbols.GetDocument(document).Name)));
    });

    internal static byte[] Read(ZipArchive package, string file)
    {
        using Stream stream = package.GetEntry(file)!.Open();
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return bytes.ToArray();
    }
}
