using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Generator.Tests.Harness;

/// <summary>A user's project, in memory, under strict settings: C# 12, every warning, checked arithmetic and no unsafe code.</summary>
internal sealed record TestProject(params string[] Sources)
{
    private const string ImplicitUsings = """
        global using global::AllocGen;
        global using global::System;
        global using global::System.Collections.Generic;
        global using global::System.IO;
        global using global::System.Linq;
        global using global::System.Net.Http;
        global using global::System.Threading;
        global using global::System.Threading.Tasks;
        """;

    public string Name { get; init; } = "App";

    public CSharpParseOptions ParseOptions { get; init; } = new(LanguageVersion.CSharp12);

    public NullableContextOptions Nullable { get; init; } = NullableContextOptions.Enable;

    public IReadOnlyList<MetadataReference> References { get; init; } = [];

    public GeneratorDriver CreateDriver() => CSharpGeneratorDriver.Create(
        [new PolicyGenerator().AsSourceGenerator()],
        parseOptions: ParseOptions,
        driverOptions: new(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true));

    public CSharpCompilation CreateCompilation() => CreateCompilation(Sources.Select(source => SourceText.From(source)));

    public CSharpCompilation CreateCompilation(IEnumerable<SourceText> sources)
    {
        SyntaxTree[] trees = [.. sources.Append(SourceText.From(ImplicitUsings)).Select((text, index) => CSharpSyntaxTree.ParseText(text, ParseOptions, $"File{index}.cs"))];
        bool isProgram = trees.Any(tree => tree.GetCompilationUnitRoot().Members.Any(SyntaxKind.GlobalStatement));
        var options = new CSharpCompilationOptions(
            isProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
            checkOverflow: true,
            warningLevel: 9999,
            nullableContextOptions: Nullable,
            specificDiagnosticOptions: [new("CS1701", ReportDiagnostic.Suppress)]); // As the SDK does: a net8.0 library runs on later frameworks.
        return CSharpCompilation.Create(Name, trees, [.. Frameworks.Core, .. References], options);
    }

    public Build Build() => new(CreateDriver(), CreateCompilation());
}
