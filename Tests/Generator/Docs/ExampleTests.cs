namespace AllocGen.Generator.Tests.Docs;

public sealed class ExampleTests
{
    public static TheoryData<string> Pages => [.. Manual.Pages(SearchOption.TopDirectoryOnly), "docs/rules/README.md"];

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task Examples_compile_and_warn_only_where_they_say(string page) =>
        Faults.AssertNone(await Examples.FaultsOfAsync([.. Manual.CSharpBlocks(Manual.Read(page))]));

    [Theory]
    [InlineData("Missing();", "CS0103")]
    [InlineData("int unused = 1;", "CS0219")]
    [InlineData("interface I { void M([Consumes] int count); }", "ALG0005")]
    [InlineData("Console.WriteLine(); // warning ALG1001", "not raised")]
    public async Task A_faulty_example_is_noticed(string block, string phrase) =>
        Assert.Contains(phrase, Assert.Single(await Examples.FaultsOfAsync([block])));
}
