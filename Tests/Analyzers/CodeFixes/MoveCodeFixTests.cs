using AllocGen.CodeFixes.Ownership;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class MoveCodeFixTests
{
    [Theory]
    [InlineData("(Page, Page) M() { using Page a = pool.Acquire(), b = pool.Acquire(); return ({|ALG1005:a|}«¦.Move()», {|ALG1005:b|}«¦.Move()» /* Kept. */); }")]
    [InlineData("Page? M(bool b) { using Page? a = b ? pool.Acquire() : null; return {|ALG1005:a|}«¦?.Move()»; }")]
    [InlineData("void M() { var a = wire.Acquire(1); try { sink.Take({|ALG1005:a|}«¦.Move()»); } finally { a.«Release¦Dispose»(); } }")]
    [InlineData("async Task M(ChannelWriter<Page> w) { using var a = pool.Acquire(); await w.«Write¦Send»Async({|ALG1005:a|}«¦.Move()»); }")]
    [InlineData("int M(List<Page> kept) { using var a = pool.Acquire(); kept.Add({|ALG1005:a|}«¦.AddRef()»); return a.Length; }")]
    [InlineData("void M(ChannelWriter<Page> w) { using var a = pool.Acquire(); w.TryWrite({|ALG1005:a|}); }")]
    public Task Moves_where_that_loses_nothing(string markup) => Fix<MoveCodeFix>.VerifyAsync(markup);
}
