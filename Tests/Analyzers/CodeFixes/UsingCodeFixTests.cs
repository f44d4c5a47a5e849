using AllocGen.CodeFixes.Ownership;

namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class UsingCodeFixTests
{
    [Theory]
    [InlineData("void M() { «¦using »var a = {|ALG1001:pool.Acquire()|}; «¦using »Packet b = {|ALG1001:wire.Acquire(1)|}; }")]
    [InlineData("void M(Stream s) { «¦using »var a = {|ALG1004:pool.Acquire()|}; s.Flush(); «a.Release(); ¦»}")]
    [InlineData("void M(bool b) { «¦using »var scope = {|ALG3001:arena.Scope()|}; if (b) return; «scope.Dispose(); ¦»}")]
    [InlineData("void M(Stream s) { «¦using »var scope = {|ALG3001:arena.Scope()|}; s.ReadExactly(arena.Allocate(32)); }")]
    [InlineData("Page? M(bool b) { «¦using »var a = {|ALG1001:pool.Acquire()|}; if (b) return null; return a«¦.Move()»; }")]
    [InlineData("Page? M(bool b) { «¦using »var a = {|ALG1001:pool.Acquire()|}; return b ? null : a«¦.Move()»; }")]
    [InlineData("void M(bool b) { «¦using »var a = {|ALG1001:wire.Acquire(1)|}; if (b) sink.Take(a«¦.Move()»); }")]
    [InlineData("async Task M(ChannelWriter<Page> w, bool b) { «¦using »var a = {|ALG1001:pool.Acquire()|}; if (b) await w.«Write¦Send»Async(a«¦.Move()»); }")]
    [InlineData("void M(Queue<Page> q) { while (q.TryDequeue(out {|ALG1001:var a|})) «¦using (a) »_ = a.Length; }")]
    [InlineData("void M(BlockingCollection<Page> q) { foreach (var {|ALG1001:a|} in q.GetConsumingEnumerable()) «¦using (a) »_ = a.Length; }")]
    [InlineData("void M(int n) { switch (n) { case 0: «¦using (»var a = {|ALG1001:pool.Acquire()|}«;¦) {» _ = a.Length;«¦ }» break; } }")]
    [InlineData("void M() { var a = pool.Acquire(); «¦using (»var map = {|ALG3001:a.MapRead()|}«;¦) {» _ = map.Span[0];«¦ }» a.Release(); }")]
    [InlineData("void M(bool b) { «¦using »var a = {|ALG1001:pool.Acquire()|}; sink.Show(a); if (b) return; «a.Release(); ¦»}")]
    [InlineData("int M([Consumes] Page {|ALG1001:a|}) «=>¦{ using (a) return» a.Length;«¦ }»")]
    [InlineData("void M() { «¦using »Page a = {|ALG1001:pool.Acquire()|}, b = {|ALG1001:pool.Acquire()|}; }")]
    public Task Guards(string markup) => Fix<UsingCodeFix>.VerifyAsync(markup);

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public Task Keeps_comments_and_layout(string newLine) => Fix<UsingCodeFix>.VerifyAsync("""
            void Declared(bool early)
            {
                // Before.
                «¦using »var page   = {|ALG1001:pool.Acquire()|}; // Beside.
                if (early) return;
                «page.Release(); ¦»// After.
            }

            void Enclosed()
            {
                if (!pool.TryAcquire(out {|ALG1001:var page|})) return;

        «¦        using (page)
                {
            »        // Why.
        «¦    »        _ = page.Length; /* How. */
        «¦        }
        »    }
        """.ReplaceLineEndings(newLine));

    [Theory]
    [InlineData("void M(bool b, Action<Page> take) { var a = {|ALG1001:pool.Acquire()|}; if (b) take(a); }")]
    [InlineData("void M() { var a = {|ALG1001:pool.Acquire()|}; sink.Show(a); }")]
    [InlineData("Func<int> M() { var a = {|ALG1001:pool.Acquire()|}; return () => a.Length; }")]
    [InlineData("ReadOnlyMemory<byte> M() { var a = {|ALG1001:pool.Acquire()|}; return a.Memory; }")]
    [InlineData("void M(Stream s) { var a = {|ALG1001:pool.Acquire()|}; _ = s.WriteAsync(a.Memory); }")]
    [InlineData("int M(bool b, List<Page> kept) { var a = {|ALG1001:pool.Acquire()|}; if (b) kept.Add(a); return a.Length; }")]
    public Task Is_not_offered_where_it_would_end_what_is_still_in_use(string markup) => Fix<UsingCodeFix>.VerifyAsync(markup);
}
