using Microsoft.CodeAnalysis;

namespace AllocGen.Analyzers.Tests.Rules;

/// <summary>The ownership attributes of a library that is there only as metadata.</summary>
public sealed class AssemblyTests
{
    private static readonly MetadataReference s_library = MetadataReference.CreateFromImage(new TestProject(
        Application.Usings,
        """
        public abstract class Stage
        {
            public abstract void Take([Consumes] Page page);
            public abstract bool Refuses([ConsumesWhen(false)] Page page);
            public abstract void Fill([Writable] Page page);
            public abstract void Show(Page page);
            public abstract Page Next();
            public abstract List<Letter> Outbox { get; }
            public abstract bool TryLook([Borrowed] out Page page);
            [return: Borrowed] public abstract Page Look();
        }
        """)
    { Name = "Stages", References = Application.References }.Build().Emit());

    [Theory]
    [InlineData("stage.Take(pool.Acquire());", "")]
    [InlineData("stage.Show(pool.Acquire());", "ALG1001")]
    [InlineData("var page = pool.Acquire(); stage.Take(page); page.Release();", "ALG1002")]
    [InlineData("var page = pool.Acquire(); if (stage.Refuses(page)) page.Release();", "")]
    [InlineData("stage.Refuses(pool.Acquire());", "ALG1001")]
    [InlineData("using var page = pool.Acquire(); stage.Fill(page);", "")]
    [InlineData("using var page = pool.Acquire(); using var other = page.AddRef(); stage.Fill(page);", "ALG2001")]
    [InlineData("stage.Show(stage.Look()); if (stage.TryLook(out var page)) stage.Show(page);", "")]
    [InlineData("stage.Show(stage.Next());", "ALG1001")]
    [InlineData("using var packet = wire.Acquire(1); stage.Outbox.Add(new Letter(packet, 1));", "ALG1005")]
    [InlineData("using var packet = wire.Acquire(1); new List<Letter>().Add(new Letter(packet, 1));", "")]
    public async Task Callers_are_held_to_them(string statements, string ids) =>
        Assert.Equal(ids, await IdsAsync(Application.InClass($"void M(Stage stage) {{ {statements} }}")));

    [Theory]
    [InlineData("void Take(Page page) => page.Release();", "")]
    [InlineData("void Take(Page page) { }", "ALG1001")]
    [InlineData("void Fill(Page page) => page.WritableSpan.Clear();", "")]
    [InlineData("void Show(Page page) => page.WritableSpan.Clear();", "ALG2003")]
    [InlineData("Page Look() => Next();", "ALG1001")]
    public async Task Overrides_inherit_them(string member, string ids) =>
        Assert.Equal(ids, await IdsAsync($"abstract class Mine : Stage {{ public override {member} }}"));

    [Fact]
    public async Task Types_that_only_share_a_name_are_not_tracked() => Assert.Empty(await IdsAsync(
        "namespace Other; struct BufferRef { } class SamplePool { public struct Sample { } } class C { void M(Func<BufferRef> f, Func<SamplePool.Sample> g) { f(); g(); } }"));

    private static async Task<string> IdsAsync(string source)
    {
        Compilation compilation = new TestProject(source, Application.Usings) { References = [.. Application.References, s_library] }.CreateCompilation();
        compilation.AssertNoErrors();
        return string.Join(' ', (await compilation.AnalyzeAsync()).Select(diagnostic => diagnostic.Id));
    }
}
