using AllocGen.CodeFixes.Ownership;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class ReleaseCodeFixTests
{
    [Theory]
    [InlineData("void M(ChannelWriter<Page> w) { var a = {|ALG1001:pool.Acquire()|}; «¦if (!»w.TryWrite(a)«¦) a.Release()»; }")]
    [InlineData("void M(Page a) { {|ALG1001:a.AddRef()|}«¦.Release()»; }")]
    [InlineData("void M() { var a = {|ALG1001:pool.Acquire()|}; «¦a.Dispose(); »a = pool.Acquire(); a.Release(); }")]
    [InlineData("void M(int n) { Page? a = null; while (n-- > 0) «¦{ a?.Dispose(); »a = {|ALG1001:pool.Acquire()|};«¦ }» a?.Release(); }")]
    [InlineData("void M(int[] all) { var a = {|ALG1001:pool.Acquire()|}; foreach (var n in all) { var b = pool.Acquire(); «¦a.Dispose(); »a = b; } a.Release(); }")]
    public Task Releases(string markup) => Fix<ReleaseCodeFix>.VerifyAsync(markup);

    [Theory]
    [InlineData("void M() { var a = {|ALG1001:pool.Acquire()|}; a = a.Copy(); a.Release(); }")]
    [InlineData("void M(ChannelWriter<Page> w, bool b) { var a = {|ALG1001:pool.Acquire()|}; if (b) w.TryWrite(a); else a.Release(); }")]
    public Task Is_not_offered_where_it_would_change_the_meaning(string markup) => Fix<ReleaseCodeFix>.VerifyAsync(markup);
}
