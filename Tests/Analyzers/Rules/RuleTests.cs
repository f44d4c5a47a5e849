using System.Globalization;
using Microsoft.CodeAnalysis;

namespace AllocGen.Analyzers.Tests.Rules;

/// <summary>Each way to break a rule. <c>[|…|]</c> is where it is reported and <c>{|…|}</c> the other place; <c>«wrong¦right»</c> is what mends it.</summary>
public sealed class RuleTests
{
    public static TheoryData<string, string, string, string> Mistakes => new()
    {
        { "ALG0006", "page", "[Consumes]", "} public class Visible { public static void Take(«¦[Consumes] »Page [|page|]) => page.Release(); void M(Pages p) => Take(p.Acquire());" },
        { "ALG0006", "page", "[ConsumesWhen(true)]", "} public class Visible { public static bool Offer(«¦[ConsumesWhen(true)] »Page [|page|], ChannelWriter<Page> to) => to.TryWrite(page); void M(Page p) => Offer(default, null);" },
        { "ALG0006", "page", "[Writable]", "} public class Visible { public static void Blank(«¦[Writable] »Page [|page|]) => page.WritableSpan.Clear(); void M([Writable] Page p) => Blank(p);" },
        { "ALG0006", "Get", "[return: Borrowed]", "} public class Visible { public List<Page> All = []; «¦[return: Borrowed] »public Page [|Get|](int i) => All[i];" },
        { "ALG1001", "writer", "dispose it", "void M(bool b) { «¦using »var writer = [|new BufferWriter(wire)|]; if (b) {|return;|} writer.Dispose(); }" },
        { "ALG1001", "page", "await that work", "«¦async »Task M(Stream s) { «¦using »var page = [|pool.Acquire()|]; {|«return¦await» s.WriteAsync(page.Memory).AsTask();|} }" },
        { "ALG1001", "page", "'using'", "void M(bool b) { «¦using »var page = [|pool.Acquire()|]; if (b) {|return;|} page.Release(); }" },
        { "ALG1001", "page", "'using'", "void M(bool b) { «¦using »var page = [|pool.Acquire()|]; if (b) {|throw new IOException();|} page.Release(); }" },
        { "ALG1001", "page", "'using'", "void M(int[] all) { foreach (var n in all) { «¦using »var page = [|pool.Acquire()|]; if (n < 0) {|continue;|} page.Release(); } }" },
        { "ALG1001", "page", "catch clause", "void M(Stream s) { using var other = pool.Acquire(); try { «¦using »var page = [|pool.Acquire()|]; {|s.Flush()|}; page.Release(); } catch (IOException) { } }" },
        { "ALG1001", "page", "release it first", "void M() { var page = [|pool.Acquire()|]; «¦page.Release(); »{|page = default|}; }" },
        { "ALG1001", "pool.Acquire()", "'using'", "void M() { {|[|pool.Acquire()|]«¦.Release()»;|} }" },
        { "ALG1002", "page", "once", "void M() { var page = pool.Acquire(); {|page.Release()|}; [|page.«Release¦Dispose»()|]; }" },
        { "ALG1002", "page", "[Consumes]", "void M(«¦[Consumes] »Page {|page|}) { int n = 0; [|page.Release()|]; }" },
        { "ALG1002", "page", "AddRef()", "void M(List<Page> kept, Page {|page|}) { int n = 0; kept.Add([|page|]«¦.AddRef()»); }" },
        { "ALG1002", "page", "[Borrowed]", "«¦[return: Borrowed] »Page M(Page {|page|}) { int n = 0; return [|page|]; }" },
        { "ALG1002", "page", "live reference", "void M(ref Page {|page|}) { int n = 0; [|page.Release()|]; «¦page = pool.Acquire();» }" },
        { "ALG1003", "page", "move the use", "bool M() { var page = pool.Acquire(); {|page.Release()|}; return [|page.«Length¦IsAlive»|]« > 0¦»; }" },
        { "ALG1003", "page", "AddRef()", "int M(ConcurrentQueue<Page> q) { var page = pool.Acquire(); «¦var n = page.Length; »q.Enqueue({|page|}); return [|«page.Length¦n»|]; }" },
        { "ALG1003", "page", "AddRef()", "void M(ConcurrentQueue<Page> q) { var page = pool.Acquire(); q.Enqueue({|page|}«¦.AddRef()»); [|page.Release()|]; }" },
        { "ALG1003", "page.Memory", "copy", "ReadOnlyMemory<byte> M() { using var {|page|} = pool.Acquire(); return [|page.Memory|]«¦.ToArray()»; }" },
        { "ALG1004", "page", "'using'", "void M(Stream s) { «¦using »var page = [|pool.Acquire()|]; {|s.Write(page.Span)|}; page.Release(); }" },
        { "ALG1004", "map", "'using'", "async Task M(Page page, Task t) { «¦using »var map = [|page.MapRead()|]; {|await t|}; map.Unmap(); }" },
        { "ALG1005", "page", "Move()", "Page M() { using var {|page|} = pool.Acquire(); return [|page|]«¦.Move()»; }" },
        { "ALG1005", "packet", "Move()", "void M() { var packet = wire.Acquire(1); try { sink.Take([|packet|]«¦.Move()»); } finally { {|packet.Dispose()|}; } }" },
        { "ALG1006", "kept", "Dispose", "Page [|kept|]; void M() => kept = {|pool.Acquire()|}; «¦void Dispose() => kept.Dispose();»" },
        { "ALG1006", "kept", "ReleaseAll()", "Channel<Page> [|kept|] = Channel.CreateUnbounded<Page>(); ValueTask M() => kept.Writer.SendAsync({|pool.Acquire()|}); «¦int End() => kept.Reader.ReleaseAll();»" },
        { "ALG1007", "Channel<Pages.Sample>", "itemDropped", "object M() => [|Channel.CreateBounded<Page>(new BoundedChannelOptions(1) { FullMode = {|BoundedChannelFullMode.DropOldest|} }«¦, page => page.Release()»)|];" },
        { "ALG1008", "page.Memory", "await", "«¦async »Task M(Stream s) { using var {|page|} = pool.Acquire(); «return¦await» s.WriteAsync([|page.Memory|]).AsTask(); }" },
        { "ALG1008", "page.Memory", "Share()", "public ReadOnlyMemory<byte> Last; void M() { using var {|page|} = pool.Acquire(); Last = [|page.Memory|]«¦.ToArray()»; }" },
        { "ALG1008", "page.Memory", "copy", "void M(Queue<ReadOnlyMemory<byte>> q) { using var {|page|} = pool.Acquire(); q.Enqueue([|page.Memory|]«¦.ToArray()»); }" },
        { "ALG1008", "new ReadOnlyMemoryContent(page.Memory)", "copy", "HttpContent M() { using var {|page|} = pool.Acquire(); return [|new ReadOnlyMemoryContent(page.Memory«¦.ToArray()»)|]; }" },
        { "ALG2001", "page", "MakeWritable()", "void M() { using var page = pool.Acquire(); using var other = {|page.«AddRef¦Copy»()|}; [|page.WritableSpan|].Clear(); }" },
        { "ALG2001", "buffer", "MakeWritable()", "void M(byte[] b) { using var buffer = {|BufferRef.«WrapReadOnly¦Wrap»(b)|}; [|buffer.WritableSpan|].Clear(); }" },
        { "ALG2002", "page", "assign", "void M() { var page = pool.Acquire(); «¦page = »[|page.MakeWritable()|]; page.Release(); }" },
        { "ALG2003", "page", "[Writable]", "void M(«¦[Writable] »Page {|page|}) { int n = 0; [|page.WritableHeader|].IsPreroll = true; }" },
        { "ALG2003", "page", "MakeWritable()", "void M(Queue<Page> q) { using var page = {|q.Dequeue()|}«¦.MakeWritable()»; [|page.WritableSpan|].Clear(); }" },
        { "ALG3001", "map", "'using'", "void M(Page page, bool b) { «¦using »var map = [|page.MapRead()|]; if (b) {|return;|} map.Unmap(); }" },
        { "ALG3001", "scope", "'using'", "void M(bool b) { «¦using »var scope = [|arena.Scope()|]; if (b) {|return;|} scope.Dispose(); }" },
        { "ALG3002", "map", "once", "void M(Page page) { var map = page.MapRead(); {|map.Unmap()|}; [|map.«Unmap¦Dispose»()|]; }" },
        { "ALG3002", "bytes", "copy", "byte M(Page page) { var map = page.MapRead(); var bytes = map.Span«¦.ToArray()»; {|map.Unmap()|}; return [|bytes[0]|]; }" },
        { "ALG3003", "page", "unmap first", "void M() { var page = pool.Acquire(); using var map = {|page.MapRead()|}; «¦map.Unmap(); »[|page.Release()|]; }" },
        { "ALG3003", "page", "unmap first", "Page M([Writable] Page page) { using var map = {|page.«MapWrite¦MapRead»()|}; return [|page.AddRef()|]; }" },
        { "ALG3004", "page", "MapReadWrite()", "void M([Writable] Page page) { using var a = {|page.«MapRead¦MapReadWrite»()|}; using var b = [|page.MapWrite()|]; }" },
        { "ALG4001", "bytes", "move the use", "void M() { var bytes = arena.Allocate(1); {|arena.Reset(«¦arena.Mark()»)|}; [|bytes.Clear()|]; }" },
        { "ALG4001", "arena.New(1)", "before the scope", "ArenaRef<int> M() { using var {|scope|} = arena.Scope(); «¦scope.Dispose(); »return [|arena.New(1)|]; }" },
        { "ALG4002", "mark", "new mark", "void M() { var mark = arena.Mark(); {|arena.Reset(«¦mark»)|}; [|arena.Reset(mark)|]; }" },
        { "ALG4002", "mark", "the arena that made it", "void M(Nodes other) { var mark = {|other.Mark()|}; [|«arena¦other».Reset(mark)|]; }" },
        { "ALG5001", "bytes", "'finally'", "void M(ArrayPool<byte> p, bool b) { var bytes = [|p.Rent(1)|]; «if (b) {|return;|}¦» p.Return(bytes); }" },
        { "ALG5001", "owner", "'using'", "void M(MemoryPool<byte> p, bool b) { «¦using »var owner = [|p.Rent(1)|]; if (b) {|return;|} owner.Dispose(); }" },
        { "ALG5001", "kept", "Dispose", "byte[] [|kept|] = {|ArrayPool<byte>.Shared.Rent(1)|}; «¦byte[] Detach() => kept;»" },
        { "ALG5002", "bytes", "once", "void M(ArrayPool<byte> p) { var bytes = p.Rent(1); {|p.Return(bytes)|}; «[|p.Return(bytes)|];¦» }" },
        { "ALG5003", "bytes", "move the use", "byte M(ArrayPool<byte> p) { var bytes = p.Rent(1); {|p.Return(bytes)|}; return «[|bytes[0]|]¦0»; }" },
        { "ALG5004", "bytes", "variable of its own", "void M(ArrayPool<byte> p, bool b) { var bytes = b ? «{|new byte[9]|}¦p.Rent(9)» : p.Rent(1); [|p.Return(bytes)|]; }" },
        { "ALG5005", "bytes", "slice", "void M(ArrayPool<byte> p, Stream s) { var bytes = {|p.Rent(1)|}; s.Write([|bytes|]«¦, 0, 1»); p.Return(bytes); }" },
    };

    [Theory]
    [MemberData(nameof(Mistakes))]
    public async Task A_mistake_is_reported_once_with_its_variable_places_and_remedy(string id, string name, string remedy, string markup)
    {
        string wrong = Spread(Edits.Before(markup));
        Diagnostic diagnostic = Assert.Single(await AnalyzeAsync(wrong, id));
        string message = diagnostic.GetMessage(CultureInfo.InvariantCulture);

        Assert.Equal(id, diagnostic.Id);
        Assert.StartsWith($"'{name}' ", message);
        Assert.Contains(remedy, message.Split("; ")[^1]);
        Assert.Equal(Place(wrong, "[|", "|]").Single(), (diagnostic.Location.SourceSpan.Start, diagnostic.Location.Text()));
        Assert.Equal(Place(wrong, "{|", "|}"), diagnostic.AdditionalLocations.Select(other => (other.SourceSpan.Start, other.Text())));
        Assert.All(diagnostic.AdditionalLocations, other => Assert.Matches($@"line {other.Line()}\b", message));
        Faults.AssertNone(await AnalyzeAsync(Spread(Edits.After(markup)), id));
    }

    [Fact]
    public void Every_rule_has_a_case_here()
    {
        var rules = Application.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics).ToList();
        Assert.Equal(rules.Select(rule => rule.Id).Distinct().Order(), Mistakes.Select(row => (string)row[0]).Distinct());
        Assert.All(rules, rule => Assert.Equal(SeverityOf(rule.Id), rule.DefaultSeverity));
    }

    private static DiagnosticSeverity SeverityOf(string id) => id is "ALG0006" or "ALG1004" ? DiagnosticSeverity.Info : DiagnosticSeverity.Warning;

    private static Task<IReadOnlyList<Diagnostic>> AnalyzeAsync(string markup, string id) => Application.Compile(Edits.Unmarked(markup)).AnalyzeAsync(SeverityOf(id));

    // Each statement gets a line, so that a message that names the wrong one fails.
    private static string Spread(string members) => Application.InClass(members.Replace("; ", ";\n"));

    private static (int Start, string Text)[] Place(string markup, string open, string close) =>
        markup.Split([open, close], StringSplitOptions.None) is [var before, var inside, _] ? [(Edits.Unmarked(before).Length, Edits.Unmarked(inside))] : [];
}
