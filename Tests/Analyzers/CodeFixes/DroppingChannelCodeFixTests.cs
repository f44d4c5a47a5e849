using AllocGen.CodeFixes.Ownership;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class DroppingChannelCodeFixTests
{
    private const string Options = "static readonly BoundedChannelOptions Lossy = new(1) { FullMode = BoundedChannelFullMode.DropOldest };\n";

    [Theory]
    [InlineData("object a = {|ALG1007:Channel.CreateBounded<Page>(Lossy«¦, itemDropped: static dropped => dropped.Release()» /* Kept. */)|};")]
    [InlineData("object M() => {|ALG1007:Channel.CreateBounded<Page?>(Lossy, «null¦static dropped => dropped?.Release()»)|};")]
    public Task Adds_the_callback(string markup) => Fix<DroppingChannelCodeFix>.VerifyAsync(Options + markup);
}
