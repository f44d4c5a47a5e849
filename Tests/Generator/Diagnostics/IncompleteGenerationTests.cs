using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Generator.Tests.Diagnostics;

/// <summary>Mistakes that leave something ungenerated. The generator reports them as well, as the compiler may then stop before analyzers report.</summary>
public sealed class IncompleteGenerationTests
{
    [Theory]
    [InlineData("[SamplePool] class [|P|];", "'P' must be partial")]
    [InlineData("[BufferManager] sealed class [|P|]<T> { }", "[BufferManager]")]
    [InlineData("struct O { partial class M { [Arena] partial class [|P|]; } }", "'O' must be partial")]
    public Task Not_partial(string markup, string phrase) => AssertAsync(markup, "ALG0001", phrase);

    [Theory]
    [InlineData("[SamplePool] static partial class [|P|];", "static")]
    [InlineData("[BufferManager] partial record [|P|];", "record")]
    [InlineData("[SamplePool] partial class [|P|] : MemoryStream;", "System.IO.MemoryStream")]
    [InlineData("[SamplePool] partial class [|P|] : object;", "'object'")]
    [InlineData("[SamplePool] partial class [|P|] : Arena;", "AllocGen.Arena")]
    [InlineData("[SamplePool] partial class [|P|] : Other; [SamplePool] partial class Other;", "'Other'")]
    [InlineData("[SamplePool, [|Arena|]] partial class P : Arena;", "keep one policy")]
    [InlineData("[SamplePool] partial class P { public int [|AcquireAsync|] { get; } }", "collides")]
    [InlineData("[SamplePool(TrackLeaks = true)] partial class P { public new int [|Acquire|](CancellationToken token) => 0; }", "collides")]
    public Task A_class_that_cannot_be_completed_still_gets_its_sample(string markup, string phrase) =>
        AssertAsync($"{markup} class User {{ public P.Sample Held {{ get; }} }}", "ALG0003", phrase);

    [Theory]
    [InlineData("[Arena] file partial class [|P|];", "'P' is file-local")]
    [InlineData("file partial class O { [SamplePool] partial class [|P|]; }", "'O' is file-local")]
    [InlineData("[SamplePool] partial class [|Sample|];", "rename the class")]
    [InlineData("[Arena] partial class [|New|];", "rename the class")]
    [InlineData("[BufferManager] partial class P<[|TryAcquire|]>;", "'TryAcquire' collides")]
    [InlineData("[SamplePool] partial class P<[|Sample|]>;", "collides")]
    [InlineData("[SamplePool] partial class P { public void [|Sample|]() { } }", "collides")]
    [InlineData("[SamplePool] partial class P { class [|Sample|]; }", "public readonly partial struct Sample")]
    [InlineData("[SamplePool] partial class P { public struct [|Sample|]; }", "nested type")]
    [InlineData("[SamplePool] partial class P { internal partial struct [|Sample|]; }", "nested type")]
    [InlineData("[SamplePool] partial class P { partial record struct [|Sample|]; }", "nested type")]
    [InlineData("[SamplePool] partial class P { ref partial struct [|Sample|]; }", "nested type")]
    [InlineData("[SamplePool] partial class P { partial struct Sample { public int [|Length|]() => 0; } }", "Sample.Length()")]
    public Task Other_declarations_that_cannot_be_generated_for(string markup, string phrase) => AssertAsync(markup, "ALG0003", phrase);

    [Fact]
    public async Task An_old_language_version()
    {
        var marked = new Marked("[[|SamplePool|]] partial class P { }");
        Build build = (marked.Project with { ParseOptions = new(LanguageVersion.CSharp11) }).Build();
        marked.AssertReportedIn(build.GeneratorDiagnostics, "ALG0003", "C# 11");
        marked.AssertReportedIn(await build.AnalyzeAsync(), "ALG0003", "LangVersion");
        Assert.Empty(build.Generated);
    }

    [Fact]
    public void The_generator_then_speaks_for_every_declaration() => Assert.Equal(
        ["ALG0001", "ALG0002", "ALG0004"],
        new TestProject("[Arena] class A; [SamplePool(Size = -1)] partial class B; [BufferManager(Header = typeof(string))] partial class C;")
            .Build().GeneratorDiagnostics.Select(diagnostic => diagnostic.Id).Order());

    [Theory]
    [InlineData("SamplePool(Header = typeof(int))")]
    [InlineData("SamplePool(TrackLeaks = true)")]
    [InlineData("BufferManager")]
    [InlineData("Arena")]
    public void A_copy_of_any_generated_member_is_reported_or_takes_its_place(string policy)
    {
        string declaration = $"[{policy}] partial class P;";
        var members = CSharpSyntaxTree.ParseText(new TestProject(declaration).Build().GeneratedText).GetRoot().DescendantNodes()
            .OfType<MemberDeclarationSyntax>()
            .Where(member => member.Modifiers.Any(SyntaxKind.PublicKeyword) && member is not (TypeDeclarationSyntax or ConstructorDeclarationSyntax))
            .ToList();

        Assert.NotEmpty(members);
        Assert.All(members, member =>
        {
            string copy = member.Parent is StructDeclarationSyntax ? $"partial struct Sample {{ {member} }}" : member.ToString();
            Build build = new TestProject(declaration, $"partial class P {{ {copy} }}").Build();
            bool isOptional = member is OperatorDeclarationSyntax || member.Modifiers.Any(SyntaxKind.OverrideKeyword) ||
                member is PropertyDeclarationSyntax { Identifier.Text: "IsDefault" or "Segment" or "WritableSegment" }
                    or MethodDeclarationSyntax { Identifier.Text: "Grow" }
                    or MethodDeclarationSyntax { Identifier.Text: "AcquireAsync", ParameterList.Parameters: [{ Identifier.Text: "timeout" }, ..] };
            Assert.Equal(isOptional ? [] : ["ALG0003"], build.GeneratorDiagnostics.Select(diagnostic => diagnostic.Id));
            Assert.DoesNotContain(build.Compilation.GetDeclarationDiagnostics(), diagnostic => diagnostic.Id is "CS0102" or "CS0111" or "CS0557");
        });
    }

    private static async Task AssertAsync(string markup, string id, string phrase)
    {
        var marked = new Marked(markup);
        Build build = marked.Project.Build();
        marked.AssertReportedIn(build.GeneratorDiagnostics, id, phrase);
        marked.AssertReportedIn(await build.AnalyzeAsync(), id, phrase);
        Assert.DoesNotContain(build.CompilerDiagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
    }
}
