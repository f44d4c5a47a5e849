using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using AllocGen.Analyzers.Policies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Generator.Tests.Harness;

/// <summary>A project after the generator has run on it.</summary>
internal sealed class Build
{
    private static readonly ImmutableArray<DiagnosticAnalyzer> s_analyzers =
    [
        .. from type in typeof(PolicyAnalyzer).Assembly.GetTypes()
           where type.IsDefined(typeof(DiagnosticAnalyzerAttribute))
           select (DiagnosticAnalyzer)Activator.CreateInstance(type)!,
    ];

    public Build(GeneratorDriver driver, Compilation input)
    {
        GeneratorRunResult result = driver.RunGeneratorsAndUpdateCompilation(input, out Compilation output, out _).GetRunResult().Results.Single();
        Assert.Null(result.Exception);
        Compilation = output;
        Generated = result.GeneratedSources;
        GeneratorDiagnostics = result.Diagnostics;
    }

    public Compilation Compilation { get; private set; }

    public ImmutableArray<GeneratedSourceResult> Generated { get; }

    public ImmutableArray<Diagnostic> GeneratorDiagnostics { get; }

    public string GeneratedText => Assert.Single(Generated).SourceText.ToString();

    public IReadOnlyList<Diagnostic> CompilerDiagnostics => WarningsAndErrors(Compilation.GetDiagnostics());

    public async Task<IReadOnlyList<Diagnostic>> AnalyzeAsync() =>
        WarningsAndErrors(await Compilation.WithAnalyzers(s_analyzers, BuildProperties.CheckArrayPool).GetAnalyzerDiagnosticsAsync());

    /// <summary>Takes out the generated files' pragma, so that a warning in them shows.</summary>
    public Build WithWarningsInGeneratedCode()
    {
        foreach (SyntaxTree tree in Generated.Select(source => source.SyntaxTree))
        {
            var text = tree.GetText();
            var pragma = text.Lines.Single(line => line.ToString().StartsWith("#pragma", StringComparison.Ordinal));
            Compilation = Compilation.ReplaceSyntaxTree(tree, tree.WithChangedText(text.Replace(pragma.Span, "")));
        }

        return this;
    }

    /// <summary>Adds a file that the generator did not see, as another generator would.</summary>
    public Build WithLaterSource(string source)
    {
        Compilation = Compilation.AddSyntaxTrees(CSharpSyntaxTree.ParseText(source, (CSharpParseOptions)Compilation.SyntaxTrees.First().Options));
        return this;
    }

    public async Task AssertCleanAsync()
    {
        Assert.NotEmpty(Generated);
        Faults.AssertNone([.. GeneratorDiagnostics, .. CompilerDiagnostics, .. await AnalyzeAsync()]);
    }

    public byte[] Emit()
    {
        using var image = new MemoryStream();
        Faults.AssertNone([.. Compilation.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)]);
        return image.ToArray();
    }

    /// <summary>Runs the project's top-level statements and returns their exit code.</summary>
    public int Run(params byte[][] libraries)
    {
        var context = new AssemblyLoadContext(name: null, isCollectible: true);
        Assembly program = libraries.Append(Emit()).Select(image => context.LoadFromStream(new MemoryStream(image))).ToList()[^1];
        return (int)program.EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null)!;
    }

    private static List<Diagnostic> WarningsAndErrors(IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning).OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
}
