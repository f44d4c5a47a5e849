using AllocGen.CodeFixes.Ownership;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class MakeWritableCodeFixTests
{
    [Theory]
    [InlineData("void M(List<Page> kept) { var a = pool.Acquire(); kept.Add(a.AddRef()); «¦a = a.MakeWritable(); »{|ALG2001:a.WritableSpan|}.Clear(); a.Release(); }")]
    [InlineData("void M(byte[] b) { using var a = BufferRef.WrapReadOnly(b); «¦using var writableA = a.MakeWritable(); »{|ALG2001:«a¦writableA».WritableSpan|}.Clear(); sink.Show(«a¦writableA»); }")]
    [InlineData("Page M([Consumes] Page a) { «¦a = »{|ALG2002:a.MakeWritable()|}; /* Kept. */ return a; }")]
    [InlineData("void M() { using var a = pool.Acquire(); «_ = ¦using var writableA = »{|ALG2002:a.MakeWritable()|}; «a¦writableA».WritableSpan.Clear(); }")]
    [InlineData("Page M([Consumes] Page a, bool b) { if (b) «¦{ a = a.MakeWritable(); »{|ALG2003:a.WritableHeader|}.IsPreroll = true;«¦ }» return a; }")]
    [InlineData("void M(«¦[Writable] »Page a, «¦[Writable] »Page b) { {|ALG2003:a.WritableSpan|}.Clear(); {|ALG2003:b.WritableSpan|}.Clear(); }")]
    public Task Mends(string markup) => Fix<MakeWritableCodeFix>.VerifyAsync(markup);

    [Theory]
    [InlineData("public virtual void M(Page a) => {|ALG2003:a.WritableSpan|}.Clear();")]
    [InlineData("void M() { using var a = pool.Acquire(); var bytes = a.WritableSpan; using var b = a.AddRef(); {|ALG2001:bytes[0]|} = 1; }")]
    public Task Is_not_offered_where_it_would_only_move_the_mistake(string markup) => Fix<MakeWritableCodeFix>.VerifyAsync(markup);
}
