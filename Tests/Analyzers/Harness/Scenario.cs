using AllocGen.Tests;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AllocGen.Analyzers.Tests.Harness;

/// <summary>The files of the Scenarios folder: application code, correct and faulty, in which a comment marks each warning. They are model-labelled.</summary>
internal static class Scenario
{
    private static readonly string s_folder = Path.Combine(Repository.Root, "Tests", "Analyzers", "Scenarios");
    private static readonly string[] s_shared = ["Usings", "Declarations"];

    private static readonly string[] s_assemblies =
    [
        "Collections.Concurrent", "Collections.Immutable", "Console", "IO.Pipelines", "Net.Http", "Net.Primitives", "Net.Sockets",
        "Security.Cryptography", "Text.Encoding.Extensions", "Text.Json", "Threading", "Threading.Tasks.Dataflow",
        "Threading.Tasks.Parallel", "Threading.Thread", "Threading.ThreadPool", "Runtime.InteropServices",
    ];

    public static IReadOnlyList<MetadataReference> References { get; } =
        [.. Frameworks.Rest.Where(reference => s_assemblies.Any(name => Path.GetFileName(reference.Display) == $"System.{name}.dll"))];

    public static IEnumerable<string> Names => Directory.GetFiles(s_folder, "*.cs").Select(file => Path.GetFileNameWithoutExtension(file)).Except(s_shared).Order();

    public static string Read(string name) => File.ReadAllText(Path.Combine(s_folder, name + ".cs"));

    /// <summary>Compiles the text, as the first file, in one assembly with the declarations and what is generated for them.</summary>
    public static Compilation Compile(string text)
    {
        Compilation compilation = new TestProject([text, .. s_shared.Select(Read)]) { References = References }.Build().Compilation;
        return compilation.WithOptions(((CSharpCompilationOptions)compilation.Options).WithAllowUnsafe(true));
    }
}
