using AllocGen.CodeFixes.Ownership;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class WrongReleaseCodeFixTests
{
    [Theory]
    [InlineData("void M() { var a = pool.Acquire(); a.Release(); «{|ALG1002:a.Release()|}; ¦»/* Kept. */ }")]
    [InlineData("void M() { var a = pool.Acquire(); BufferRef b = a; b.Release(); «{|ALG1002:a.Release()|}; ¦»}")]
    [InlineData("void M(bool b) { var a = pool.Acquire(); if (b) a.Release(); {|ALG1002:a.«Release¦Dispose»()|}; }")]
    [InlineData("void M(bool b) { var a = wire.Acquire(1); if (b) sink.Take(a«¦.AddRef()»); {|ALG1002:a.Release()|}; }")]
    [InlineData("void M(«¦[Consumes] »Page a, «¦[Consumes] »Page b) { {|ALG1002:a.Release()|}; {|ALG1002:b.Dispose()|}; }")]
    [InlineData("void M(«¦[Consumes] »Page a) { using ({|ALG1002:a|}) sink.Show(a); }")]
    [InlineData("void M(Page a, List<Page> kept) { kept.Add({|ALG1002:a|}«¦.AddRef()»); kept[0] = a.AddRef(); }")]
    [InlineData("Page M(Page a) => {|ALG1002:a|}«¦.AddRef()»;")]
    public Task Mends(string markup) => Fix<WrongReleaseCodeFix>.VerifyAsync(markup);

    [Fact]
    public Task Offers_to_consume_what_is_kept() =>
        Fix<WrongReleaseCodeFix>.VerifyAsync("void M(«¦[Consumes] »Page a, List<Page> kept) => kept.Add({|ALG1002:a|});", choice: 1);

    [Theory]
    [InlineData("public virtual void M(Page a) { «{|ALG1002:a.Release()|}; ¦»} void Caller() { using var a = pool.Acquire(); M(a); }")]
    [InlineData("public virtual void M(Page a) { «{|ALG1002:a.Release()|}; ¦»}")]
    public Task Does_not_change_a_signature_that_others_rely_on(string markup) => Fix<WrongReleaseCodeFix>.VerifyAsync(markup);
}
