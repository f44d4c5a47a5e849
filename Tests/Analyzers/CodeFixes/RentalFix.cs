using AllocGen.Analyzers.Tests.CodeFixes.Behaviour;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AllocGen.Analyzers.Tests.CodeFixes;

/// <summary>Applies the fixes for ArrayPool code in a project of C# 7.3 that does not reference AllocGen.</summary>
internal static class RentalFix
{
    /// <param name="markup">Members in which <c>«before¦after»</c> is an edit. With no edit, there must be a warning and no fix.</param>
    public static async Task VerifyAsync(string markup)
    {
        Document document = Editor.Open(Compile(Edits.Before(markup)));
        Assert.NotEmpty(await Editor.DiagnoseAsync(document));

        Document mended = await Editor.ApplyAllAsync(document);
        Assert.Equal(InClass(Edits.After(markup)), (await mended.GetTextAsync()).ToString());
        (await mended.Project.GetCompilationAsync())!.AssertNoErrors();
        if (markup == Edits.After(markup)) Assert.Empty(await Editor.ApplyEachAsync(document));
        else Faults.AssertNone(await Editor.DiagnoseAsync(mended));
    }

    private static string InClass(string members) =>
        "using System; using System.Buffers; using System.Collections.Generic; using System.IO; using System.Threading.Tasks;\n"
        + $"class Host : IDisposable\n{{\n    static readonly ArrayPool<byte> Pool = ArrayPool<byte>.Shared;\n{members}\n"
        + (members.Contains("void Dispose()") ? "}\n" : "    public void Dispose() { }\n}\n");

    private static CSharpCompilation Compile(string members)
    {
        var compilation = CSharpCompilation.Create(
            "App",
            [CSharpSyntaxTree.ParseText(InClass(members), new CSharpParseOptions(LanguageVersion.CSharp7_3), "Host.cs")],
            Frameworks.Core.Concat(Scenario.References).Where(reference => reference.Display != typeof(BufferRef).Assembly.Location),
            new(OutputKind.DynamicallyLinkedLibrary));
        compilation.AssertNoErrors();
        return compilation;
    }
}
