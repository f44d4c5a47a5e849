using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Tests.Generation;

/// <summary>Generated code, run against the real runtime.</summary>
public sealed class BehaviourTests
{
    [Theory]
    [InlineData("using var p = new P(); return p.Properties.Size;", "[SamplePool(Count = 1, Size = 11)] partial class P;", 11)]
    [InlineData("using var p = new P(new PoolProperties(1, 12)); return p.Properties.Alignment;", "[SamplePool(Alignment = 64)] partial class P;", 64)]
    [InlineData("using var p = new P(new PoolProperties(1, 12, Alignment: 4)); return p.Properties.Alignment;", "[SamplePool] partial class P;", 4)]
    [InlineData("using var p = new Derived(); using var s = p.Acquire(); return s.Length;", "[SamplePool(Count = 1, Size = 13)] abstract partial class P; class Derived : P;", 13)]
    [InlineData("using var p = new P<string>(); using var s = await p.AcquireAsync(); return s.Length;", "[SamplePool(Count = 1, Size = 14)] partial class P<T>;", 14)]
    [InlineData("using var p = new P(); using var s = p.Acquire(15); return s.Length + s.Offset;", "[BufferManager(Prefix = 100)] partial class P { public P() { } }", 115)]
    [InlineData("using var p = new P(); using var s = p.Acquire(1); s.WritableHeader = 16; return s.Header;", "[BufferManager(Header = typeof(int))] partial class P;", 16)]
    [InlineData("using var p = new P();\n\nusing var s = p.Acquire(); return p.GetOutstanding()[0].Line;", "[SamplePool(Count = 1, Size = 1, TrackLeaks = true)] partial class P;", 3)]
    [InlineData("using var p = new P(); p.Acquire().Release(); p.Acquire().Dispose(); return p.FreeCount;", "[SamplePool(Count = 5, Size = 1, ThreadSafe = false)] partial class P;", 5)]
    [InlineData("using var p = new P(); p.Allocate(1); p.New(2L); return (int)p.BytesInUse;", "[Arena(Alignment = 32)] partial class P;", 64)]
    [InlineData("using var p = new P(); p.Allocate(1); ((Arena)p).Allocate(1); return (int)p.BytesInUse;", "[Arena] partial class P;", 16)]
    [InlineData("using var p = new P(512); return p.BlockSize;", "[Arena] partial class P;", 512)]
    public void The_policy_reaches_the_runtime(string program, string declaration, int expected) =>
        Assert.Equal(expected, new TestProject(program, declaration).Build().Run());

    [Theory]
    [InlineData("SamplePool")]
    [InlineData("BufferManager")]
    [InlineData("Arena")]
    public void A_null_allocator_is_refused(string policy) =>
        Assert.Throws<ArgumentNullException>("allocator", () => new TestProject($"new P((Allocator)null!); return 0; [{policy}] partial class P;").Build().Run());

    [Fact]
    public void A_sample_has_every_instance_member_of_a_reference()
    {
        INamedTypeSymbol sample = new TestProject("[SamplePool] partial class P;").Build().Compilation.GetTypeByMetadataName("P+Sample")!;
        IEnumerable<string> expected = typeof(BufferRef).GetMethods()
            .Where(method => method is { IsStatic: false, IsGenericMethod: false } && method.DeclaringType == typeof(BufferRef))
            .Select(method => $"{method.Name}/{method.GetParameters().Length}");
        Assert.Empty(expected.Except(sample.GetMembers().OfType<IMethodSymbol>().Select(method => $"{method.Name}/{method.Parameters.Length}")));
    }

    [Theory]
    [InlineData(@"quote\"" back\\slash {brace} */ // \"";")]
    [InlineData(@"lines\r\n\u0085\u2028\u2029#error\0")]
    [InlineData(@"lone\ud800 pair\ud83d\ude00")]
    public void An_allocators_name_stays_text(string literal) => Assert.Equal(1, new TestProject($$"""
        const string Name = "{{literal}}";
        Allocator.Register(Name, Allocator.NativeMemory);
        using var pool = new P();
        using var sample = pool.Acquire();
        return sample.MemoryType == Allocator.NativeMemory.MemoryType ? 1 : 0;

        [SamplePool(Count = 1, Size = 1, Allocator = "{{literal}}")] partial class P;
        """).Build().Run());

    [Theory]
    [InlineData("public", "")]
    [InlineData("internal", "[assembly: System.Runtime.CompilerServices.InternalsVisibleTo(\"App\")]")]
    public async Task A_pool_works_from_another_assembly(string access, string friendship)
    {
        byte[] library = new TestProject($$"""
            {{friendship}}
            {{access}} struct Stamp { public int Value; }
            [SamplePool(Count = 1, Size = 20, Header = typeof(Stamp))] {{access}} partial class Theirs;
            """)
        { Name = "Library" }.Build().Emit();

        Build build = new TestProject("""
            using var theirs = new Theirs();
            using var ours = new Ours();
            using Theirs.Sample first = theirs.Acquire();
            using Ours.Sample second = ours.Acquire(300);
            first.WritableHeader.Value = 1;
            return first.Header.Value + first.Length + second.Length;

            [BufferManager(Header = typeof(Stamp))] partial class Ours;
            """)
        { References = [MetadataReference.CreateFromImage(library)] }.Build().WithWarningsInGeneratedCode();

        await build.AssertCleanAsync();
        Assert.Equal(321, build.Run(library));
    }
}
