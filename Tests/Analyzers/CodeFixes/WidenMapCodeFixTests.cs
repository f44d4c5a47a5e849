using AllocGen.CodeFixes.Ownership;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class WidenMapCodeFixTests
{
    [Theory]
    [InlineData("void M([Writable] Page a) { using «Read¦Write»Map outer = a.MapRead«¦Write»(); using var inner = {|ALG3004:a.MapWrite()|}; }")]
    [InlineData("byte M([Writable] Page a) { using var outer = a.Map«¦Read»Write(/* Kept. */); return {|ALG3004:a.Span|}[0]; }")]
    [InlineData("void M([Writable] Page a) { if (a.TryMapRead«¦Write»(out var outer)) using (outer) {|ALG3004:a.WritableSpan|}.Clear(); }")]
    [InlineData("void M(Page shared) { using var outer = shared.MapRead(); using var inner = {|ALG3004:shared.MapWrite()|}; }")]
    public Task Widens_the_outer_map_of_a_writable_buffer(string markup) => Fix<WidenMapCodeFix>.VerifyAsync(markup);
}
