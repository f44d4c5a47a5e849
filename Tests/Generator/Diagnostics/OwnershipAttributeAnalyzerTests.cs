using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Tests.Diagnostics;

public sealed class OwnershipAttributeAnalyzerTests
{
    [Theory]
    [InlineData("void M([[|Consumes|]] int count);", "'int' is not a buffer reference")]
    [InlineData("void M([[|Writable|]] byte[] bytes);", "'byte[]'")]
    [InlineData("void M([[|Writable|]] ReadMap map);", "'ReadMap'")]
    [InlineData("[return: [|Borrowed|]] void M();", "on the result")]
    [InlineData("[return: [|Borrowed|]] Task<string> M();", "on the result")]
    [InlineData("void M([[|Borrowed|]] BufferRef buffer);", "only for results and out parameters")]
    [InlineData("void M([[|Borrowed|]] ref BufferRef buffer);", "only for results and out parameters")]
    [InlineData("void M([[|Consumes|]] out BufferRef buffer);", "passes no reference in")]
    [InlineData("void M([[|Writable|]] out BufferRef buffer);", "passes no reference in")]
    [InlineData("int M([[|ConsumesWhen(true)|]] BufferRef buffer);", "does not return bool")]
    [InlineData("bool M([Consumes, [|ConsumesWhen(false)|]] BufferRef buffer);", "keep one")]
    [InlineData("class D([[|Consumes|]] string name);", "parameter 'name'")]
    [InlineData("record R([[|Consumes|]] string Name);", "parameter 'Name'")]
    [InlineData("delegate void D([[|Consumes|]] int count);", "parameter 'count'")]
    [InlineData("int this[[[|Consumes|]] int index] { get; set; }", "parameter 'index'")]
    [InlineData("void M() { void Local([[|Consumes|]] int count) { } }", "parameter 'count'")]
    [InlineData("static Action<int> Field = ([[|Consumes|]] int count) => { };", "parameter 'count'")]
    [InlineData("partial class D { partial void M([[|Consumes|]] int count); partial void M(int count) { } }", "parameter 'count'")]
    public Task A_meaningless_attribute(string member, string phrase) => AssertAsync($"interface I {{ {member} }}", phrase);

    [Theory]
    [InlineData("interface I { void M([Consumes] BufferRef a); } class C : I { public void M(BufferRef [|b|]) { } }", "'b' is unmarked, but in 'I.M' it is [Consumes]")]
    [InlineData("interface I { void M(BufferRef a); } struct C : I { void I.M([Consumes] BufferRef [|a|]) { } }", "In 'C.M' parameter 'a' is [Consumes]")]
    [InlineData("abstract class B { public abstract void M(BufferRef a); } class C : B { public override void M([Writable] BufferRef [|a|]) { } }", "[Writable]")]
    [InlineData("interface I { bool M([ConsumesWhen(true)] BufferRef a); } class C : I { public bool M([ConsumesWhen(false)] BufferRef [|a|]) => true; }", "[ConsumesWhen(true)]")]
    [InlineData("interface I { BufferRef M(); } class C : I { [return: Borrowed] public BufferRef [|M|]() => default; }", "the result is [Borrowed]")]
    [InlineData("interface I<T> { void M([Consumes] T a); } class C : I<BufferRef> { public void M(BufferRef [|a|]) { } }", "[Consumes]")]
    [InlineData("interface I { void M([Consumes] BufferRef a); } class B { public void M(BufferRef a) { } } class [|C|] : B, I; class D : C;", "In 'B.M'")]
    [InlineData("class C : IBufferSource { public bool TryAcquire(int size, [Borrowed] out BufferRef [|buffer|]) => throw null!; }", "IBufferSource.TryAcquire")]
    [InlineData("interface I { void M([Consumes] BufferRef a); } interface J : I { void I.M(BufferRef [|a|]) { } } class C : J;", "In 'J.M'")]
    public Task A_disagreement(string markup, string phrase) => AssertAsync(markup, phrase);

    [Theory]
    [InlineData("[SamplePool] partial class P; interface I { void M([Consumes, Writable] P.Sample a, [Consumes] BufferRef? b, [Consumes] WriteMap c, [Writable] ref BufferRef d); }")]
    [InlineData("interface I { bool M<T>([ConsumesWhen(true)] T a, [Borrowed] out BufferRef b); ValueTask<bool> N([ConsumesWhen(true)] BufferRef a); }")]
    [InlineData("interface I { [return: Borrowed] IEnumerable<BufferRef> M(); [return: Borrowed] ValueTask<BufferRef> N([Consumes] System.Buffers.IMemoryOwner<byte> a); }")]
    [InlineData("interface I { void M([Consumes] BufferRef a); } class C : I { public void M([Consumes] BufferRef b) { } }")]
    [InlineData("interface I { void M([Writable] BufferRef a); } class C : I { public void M(BufferRef a) { } }")]
    [InlineData("class C : IProgress<BufferRef> { public void Report([Consumes] BufferRef value) { } }")]
    [InlineData("interface I<T> { void M([Consumes] T a); } class C : I<int> { public void M(int a) { } }")]
    [InlineData("namespace Other { class ConsumesAttribute : Attribute; interface I { void M([Consumes] int a); } }")]
    public async Task Attributes_that_mean_something_pass(string source) => Assert.Empty(await AnalyzeAsync(new TestProject(source)));

    private static async Task AssertAsync(string markup, string phrase)
    {
        var marked = new Marked(markup);
        marked.AssertReportedIn(await AnalyzeAsync(marked.Project), "ALG0005", phrase);
    }

    // The bodies here are empty, which other rules object to.
    private static async Task<IEnumerable<Diagnostic>> AnalyzeAsync(TestProject project)
    {
        Build build = project.Build();
        Assert.DoesNotContain(build.CompilerDiagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        return (await build.AnalyzeAsync()).Where(diagnostic => diagnostic.Id is "ALG0005" or "AD0001");
    }
}
