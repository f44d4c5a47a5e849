using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Testing;

namespace AllocGen.Analyzers.Tests.Harness;

/// <summary>Short pieces of a user's code, compiled against a library that holds the scenarios' declarations.</summary>
internal static class Application
{
    public static ImmutableArray<DiagnosticAnalyzer> Analyzers { get; } = [new OwnershipAnalyzer(), new HeldFieldAnalyzer(), new DroppingChannelAnalyzer()];

    /// <summary>What the code needs beside it to name the library's types as the scenarios do.</summary>
    public static string Usings { get; } = Scenario.Read("Usings");

    public static IReadOnlyList<MetadataReference> References { get; } =
    [
        .. Scenario.References,
        MetadataReference.CreateFromImage(new TestProject(Usings, Scenario.Read("Declarations")) { Name = "Library", References = Scenario.References }.Build().Emit()),
    ];

    /// <summary>Puts members in a class that has a pool, a manager, an arena and a sink at hand.</summary>
    public static string InClass(string members) =>
        $"abstract class Host\n{{\n    protected Pages pool = new(); protected Wire wire = new(); protected Nodes arena = new(); protected ISink sink = null!;\n{members}\n}}\n";

    public static CSharpCompilation Compile(params string[] sources)
    {
        CSharpCompilation compilation = new TestProject([.. sources, Usings]) { References = References }.CreateCompilation();
        compilation.AssertNoErrors();
        return compilation;
    }

    public static void UseLibrary(this AnalyzerTest<DefaultVerifier> test)
    {
        test.ReferenceAssemblies = new("net10.0");
        test.TestState.AdditionalReferences.AddRange([.. Frameworks.Core, .. References]);
        test.TestState.Sources.Add(("Usings.cs", $"global using AllocGen; global using System; global using System.Collections.Generic; global using System.IO; global using System.Threading.Tasks;\n{Usings}"));
    }

    public static void AssertNoErrors(this Compilation compilation) =>
        Faults.AssertNone([.. compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)]);

    public static async Task<IReadOnlyList<Diagnostic>> AnalyzeAsync(this Compilation compilation, DiagnosticSeverity least = DiagnosticSeverity.Warning) =>
    [
        .. (await compilation.WithAnalyzers(Analyzers, BuildProperties.CheckArrayPool).GetAnalyzerDiagnosticsAsync())
            .Where(diagnostic => diagnostic.Severity >= least)
            .OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start),
    ];

    public static int Line(this Location location) => location.GetLineSpan().StartLinePosition.Line + 1;

    public static string Text(this Location location) => location.SourceTree!.GetText().ToString(location.SourceSpan);
}
