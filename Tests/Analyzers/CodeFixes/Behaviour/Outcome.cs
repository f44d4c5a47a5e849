using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;

namespace AllocGen.Analyzers.Tests.CodeFixes.Behaviour;

/// <summary>How a run of a program ended.</summary>
/// <param name="Error">What it threw, if anything. A program throws when it reads the wrong bytes.</param>
/// <param name="Leaks">How many buffers and arrays it had not given back.</param>
internal sealed record Outcome(string? Error, int Leaks)
{
    public static Outcome Clean { get; } = new(null, 0);

    /// <summary>Compiles the project and calls the <c>Run</c> of one of its classes, with pools that nothing else has used.</summary>
    public static async Task<Outcome> OfAsync(Project project, string program)
    {
        Compilation compilation = (await project.GetCompilationAsync())!;
        using var image = new MemoryStream();
        Faults.AssertNone([.. compilation.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)]);
        image.Position = 0;
        Assembly assembly = new AssemblyLoadContext(name: null, isCollectible: true).LoadFromStream(image);

        object? Call(string type, string method) => assembly.GetType(type)!.GetMethod(method)!
            .Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, parameters: null, culture: null);

        Exception? error = await Record.ExceptionAsync(() => Task.Run(() => Call(program, "Run") as Task ?? Task.CompletedTask));
        return new(error?.Message, (int)Call("Machine", "CountLeaks")!);
    }

    public bool IsWorseThan(Outcome other) => other.Error is null && (Error is not null || Leaks > other.Leaks);
}
