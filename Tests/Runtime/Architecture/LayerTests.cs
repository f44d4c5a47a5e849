using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Tests.Architecture;

/// <summary>
/// Each of the runtime's folders uses only those in lower layers. A member of a partial type belongs to the folder of its file.
/// </summary>
public sealed class LayerTests
{
    private static readonly string[][] s_layers =
    [
        ["Contracts", "Threading"],
        ["Telemetry", "Policies", "Memory"],
        ["Checking"],
        ["Buffers"],
        ["Recycling", "Allocators"],
        ["Pools", "Managers", "Arenas"],
        ["Interop"],
    ];

    private static readonly string s_root = Path.Combine(Repository.Root, "Runtime");

    private static readonly SyntaxTree[] s_runtime =
    [
        .. from path in Directory.EnumerateFiles(s_root, "*.cs", SearchOption.AllDirectories)
           where FolderOf(path) is not ("bin" or "obj")
           select Parse(path, File.ReadAllText(path)),
    ];

    [Fact]
    public void No_folder_uses_its_own_layer_or_a_higher_one() => Assert.Empty(FindViolations(s_runtime, s_runtime));

    [Fact]
    public void A_use_of_a_higher_layer_is_found()
    {
        SyntaxTree planted = Parse(Path.Combine(s_root, "Buffers", "Planted.cs"), "namespace AllocGen; class C { SamplePool? _pool; }");
        Assert.Equal(["Planted.cs in Buffers uses SamplePool in Pools"], FindViolations([planted], [planted, .. s_runtime]));
    }

    /// <summary>Both throw on an interrupted thread, in the middle of a step.</summary>
    [Fact]
    public void Only_the_threading_helpers_lock_or_spin() => Assert.Empty(
        from tree in s_runtime
        where FolderOf(tree.FilePath) != "Threading"
        from node in tree.GetRoot().DescendantNodes()
        where node is LockStatementSyntax or IdentifierNameSyntax { Identifier.Text: "SpinOnce" or "Monitor" }
        select $"{tree.FilePath}: {node}");

    private static SortedSet<string> FindViolations(SyntaxTree[] users, SyntaxTree[] all)
    {
        string usings =
            "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; " +
            "global using System.Threading; global using System.Threading.Tasks;";
        var compilation = CSharpCompilation.Create(
            "Runtime",
            [Parse(Path.Combine(s_root, "Usings.cs"), usings), .. all],
            Directory.EnumerateFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System*.dll")
                .Where(path => !path.Contains("Native", StringComparison.Ordinal))
                .Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));

        return
        [
            .. from tree in users
               let user = FolderOf(tree.FilePath)
               where user != ""
               let model = compilation.GetSemanticModel(tree)
               from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
               let symbol = model.GetSymbolInfo(name).Symbol
               where symbol is not (null or INamespaceSymbol)
               let used = symbol.DeclaringSyntaxReferences.Select(part => FolderOf(part.SyntaxTree.FilePath)).MinBy(LayerOf)
               where used is not null && used != user && LayerOf(used) >= LayerOf(user)
               select $"{Path.GetFileName(tree.FilePath)} in {user} uses {symbol.Name} in {used}",
        ];
    }

    private static int LayerOf(string folder) => Array.FindIndex(s_layers, layer => layer.Contains(folder)) is >= 0 and int index
        ? index
        : throw new InvalidOperationException($"Runtime/{folder} is in no layer. Add it to this test and to docs/architecture.md.");

    private static string FolderOf(string path) =>
        Path.GetRelativePath(s_root, path).Split(Path.DirectorySeparatorChar) is [string folder, _, ..] ? folder : "";

    private static SyntaxTree Parse(string path, string text) => CSharpSyntaxTree.ParseText(text, new(LanguageVersion.Preview), path);
}
