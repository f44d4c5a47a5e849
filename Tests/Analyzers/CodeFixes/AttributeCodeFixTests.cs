using AllocGen.Analyzers.Tests.CodeFixes.Behaviour;
using AllocGen.CodeFixes.Attributes;
using Microsoft.CodeAnalysis;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class AttributeCodeFixTests
{
    [Theory]
    [InlineData("public void Drop(«¦[Consumes] »Page page) => page.Release(); void M(Pages pool) => Drop(pool.Acquire());")]
    [InlineData("«¦[return: Borrowed] »public Page Oldest() => kept.Peek();")]
    [InlineData("/// <summary>Kept.</summary>\n    «¦[return: Borrowed]\n    »public Page Oldest() => kept.Peek();")]
    [InlineData("public bool TryLook(«¦[Borrowed] »out Page page) => kept.TryPeek(out page);")]
    [InlineData("""
        public bool Offer(«¦[ConsumesWhen(true)] »Page page) { if (kept.Count > 0) return false; kept.Enqueue(page); return true; }
        void M(Pages pool) { var page = pool.Acquire(); if (!Offer(page)) page.Release(); }
        """)]
    public Task A_public_method_gets_the_attribute_that_its_body_calls_for(string members) =>
        VerifyAsync($"public class Host {{ protected Queue<Page> kept = new(); {members} }}");

    [Fact]
    public Task A_callee_is_marked_with_its_implementations_in_other_files() => VerifyAsync(
        "class Caller { void M(Pages pool, IOutput output) { var page = pool.Acquire(); output.Write(page); } }",
        "interface IOutput { void Write(«¦[Consumes] »Page page); }",
        "class Null : IOutput { public virtual void Write(«¦[Consumes] »Page page) => page.Release(); }",
        "class Other : Null { public override void Write(«¦[Consumes] »Page other) => other.Dispose(); }");

    [Theory]
    [InlineData("interface IInput { «¦[return: Borrowed] »Page Look(); }", "_ = input.Look().Length;")]
    [InlineData("interface IInput { bool TryLook(«¦[Borrowed] »out Page page); }", "if (input.TryLook(out var page)) _ = page.Length;")]
    public Task A_callee_is_marked_as_lending_its_result(string callee, string statement) =>
        VerifyAsync($"class Caller {{ void M(IInput input) {{ {statement} }} }}", callee);

    [Theory]
    [InlineData("class Counter : IOutput { public void Write(Page page) => _ = page.Length; }")]
    [InlineData("class Owner { void M(Pages pool, IOutput output) { var page = pool.Acquire(); output.Write(page); page.Release(); } }")]
    public async Task A_callee_is_not_marked_where_other_code_says_otherwise(string other)
    {
        Document document = Editor.Open(Application.Compile(
            "class Caller { void M(Pages pool, IOutput output) { var page = pool.Acquire(); output.Write(page); } }",
            "interface IOutput { void Write(Page page); }",
            other));
        Assert.Equal("ALG1001", Assert.Single(await Editor.DiagnoseAsync(document)).Id);
        Assert.Empty(await Editor.ApplyEachAsync(document));
    }

    [Fact]
    public async Task Marking_a_callee_has_no_Fix_All()
    {
        const string source = "interface I { void Write(Page page); } class C { void M(Pages p, I i) => i.Write(p.Acquire()); }";
        Document document = Editor.Open(Application.Compile(source));
        Assert.Single(await Editor.ApplyEachAsync(document));
        Assert.Equal(source, (await (await Editor.ApplyAllAsync(document)).GetTextAsync()).ToString());

        var fix = new CalleeAttributeCodeFix();
        Assert.Empty(fix.GetFixAllProvider().GetSupportedFixAllDiagnosticIds(fix));
    }

    /// <summary>The first file must get one fix, which makes the edits of all the files.</summary>
    private static async Task VerifyAsync(params string[] files)
    {
        Document document = Editor.Open(Application.Compile([.. files.Select(Edits.Before)]));
        Project result = Assert.Single(await Editor.ApplyEachAsync(document)).Result;
        Compilation compilation = (await result.GetCompilationAsync())!;
        Assert.Equal(files.Select(Edits.After), compilation.SyntaxTrees.Take(files.Length).Select(tree => tree.ToString()));
        Faults.AssertNone([.. (await compilation.AnalyzeAsync(DiagnosticSeverity.Info)).Where(found => found.Id != "ALG1004")]);
    }
}
