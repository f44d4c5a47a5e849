using Microsoft.CodeAnalysis;

namespace AllocGen.Analyzers.Tests.Engine;

/// <summary>The method <c>M</c> among some members, and the engine of their compilation.</summary>
internal sealed class Subject
{
    public Subject(string members)
    {
        Compilation compilation = Application.Compile(Application.InClass(members));
        Engine = Inference.Engine.For(compilation, BuildProperties.CheckArrayPool)!;
        Method = compilation.GetSymbolsWithName("M").OfType<IMethodSymbol>().Single();
    }

    public Inference.Engine Engine { get; }

    public IMethodSymbol Method { get; }
}
