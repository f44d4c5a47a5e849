using AllocGen.Tests;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Tests.Engine;

public sealed class LayeringTests
{
    private static readonly string s_root = Path.Combine(Repository.Root, "Analyzers", "Rules");

    // Each folder, and those that it may use. Every one of them stands above it, so there is no cycle.
    private static readonly (string Folder, string[] Uses)[] s_layers =
    [
        ("Symbols", []),
        ("Values", ["Symbols"]),
        ("Diagnostics", ["Values"]),
        ("Contracts", ["Symbols", "Values"]),
        ("Dataflow", ["Symbols", "Values"]),
        ("Checkers", ["Symbols", "Values", "Diagnostics", "Contracts", "Dataflow"]),
        ("Lowering", ["Symbols", "Values", "Diagnostics", "Contracts", "Dataflow", "Checkers"]),
        ("Inference", ["Symbols", "Values", "Contracts", "Dataflow", "Checkers", "Lowering"]),
        ("Members", ["Symbols", "Values", "Diagnostics", "Contracts", "Checkers", "Inference"]),
        ("Policies", ["Symbols"]),
    ];

    [Fact]
    public void Every_folder_is_listed_after_those_that_it_uses()
    {
        IEnumerable<string?> folders = Directory.GetDirectories(s_root).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.Equal(folders.Order(), s_layers.Select(layer => layer.Folder).Order());
        Assert.All(s_layers, (layer, index) => Assert.Empty(layer.Uses.Except(s_layers[..index].Select(above => above.Folder))));
    }

    [Fact]
    public void A_folder_uses_only_those_listed_for_it()
    {
        Dictionary<SyntaxTree, string> folders = s_layers
            .SelectMany(layer => Directory.GetFiles(Path.Combine(s_root, layer.Folder), "*.cs"), (layer, file) =>
                (Parse(file), layer.Folder))
            .ToDictionary();
        CSharpCompilation compilation = new TestProject().CreateCompilation()
            .AddSyntaxTrees([.. folders.Keys, Parse(Path.Combine(s_root, "Usings.cs"))])
            .RemoveAllReferences()
            .AddReferences(
                [.. Frameworks.Core.SkipLast(1), .. Scenario.References, Of(typeof(Compilation)), Of(typeof(CSharpCompilation))]);

        List<(string From, string To)> uses =
            [.. folders.SelectMany(file => UsedBy(file.Key).Select(used => (file.Value, used))).Distinct()];

        Assert.Contains(("Checkers", "Dataflow"), uses);
        Assert.DoesNotContain(uses, use => use.From != use.To && !s_layers.Single(layer => layer.Folder == use.From).Uses.Contains(use.To));

        IEnumerable<string> UsedBy(SyntaxTree tree)
        {
            SemanticModel model = compilation.GetSemanticModel(tree);
            return tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                .Select(name => model.GetSymbolInfo(name).Symbol)
                .Where(symbol => symbol is not (null or INamespaceSymbol))
                .Select(symbol => symbol!.Locations.FirstOrDefault()?.SourceTree is { } other ? folders.GetValueOrDefault(other) : null)
                .OfType<string>();
        }
    }

    private static SyntaxTree Parse(string file) =>
        CSharpSyntaxTree.ParseText(File.ReadAllText(file), new TestProject().ParseOptions, file);

    private static PortableExecutableReference Of(Type type) => MetadataReference.CreateFromFile(type.Assembly.Location);
}
