using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Tests.Generation;

/// <summary>Awkward but valid declarations. Each is tried under every policy, which stands where the source says <c>POLICY</c>.</summary>
public sealed class DeclarationTests
{
    private static readonly string[] s_policies = ["SamplePool", "SamplePool(TrackLeaks = true, ThreadSafe = false)", "BufferManager", "Arena"];

    [Theory]
    [InlineData("[POLICY] partial class P; [POLICY] partial class p_; [POLICY] partial class P_; [POLICY] partial class P<T>; [POLICY] partial class P<T, U>;")]
    [InlineData("[POLICY] partial class A_P; namespace A { [POLICY] partial class P; } partial class A<T> { [POLICY] partial class P; }")]
    [InlineData("namespace @event.@class { partial class @static<@int> { [POLICY] partial class @new<@void>; } }")]
    [InlineData("[POLICY] partial class @record; [POLICY] partial class @file; [POLICY] partial class @required; [POLICY] partial class @scoped; [POLICY] partial class @global;")]
    [InlineData("class @var; class @nint; class @dynamic; class @_; [POLICY] partial class P { static void nameof(object o) { } }")]
    [InlineData(@"namespace Пул { [POLICY] partial class 緩衝\u0041e\u0301\u203F; }")]
    public Task Names(string source) => AssertCleanAsync(source);

    [Theory]
    [InlineData("namespace N { class System; class AllocGen; class BufferRef; class Span<T>; class Sample; class Features; [POLICY] partial class P; }")]
    [InlineData("[POLICY] partial class P<System, AllocGen, T, T1, _reference, @buffer, @size, @allocator>;")]
    [InlineData("partial class Sample<T> { partial class Outer<Sample> { [POLICY] partial class P; } }")]
    [InlineData("[POLICY] public partial class Policy { public int System, AllocGen, CreateHeader, From, Features, buffer, acquired, T; }")]
    [InlineData("[POLICY] partial class P { public int Policy => 0; public class Sample<T>; }")]
    public Task Names_that_generated_code_also_uses(string source) => AssertCleanAsync(source);

    [Theory]
    [InlineData("readonly partial struct")]
    [InlineData("ref partial struct")]
    [InlineData("readonly ref partial struct")]
    [InlineData("partial interface")]
    [InlineData("partial record")]
    [InlineData("abstract partial record class")]
    [InlineData("readonly partial record struct")]
    [InlineData("static partial class")]
    public Task Outer_types(string outer) =>
        AssertCleanAsync($"public {outer} Outer<TKey> where TKey : class?, IComparable<TKey>, new() {{ [POLICY] private sealed partial class P; }}");

    [Theory]
    [InlineData("[POLICY] public abstract partial class P; public sealed class Derived() : P(Allocator.NativeMemory);")]
    [InlineData("[POLICY] partial class P { static P() { } static P Make() => new(Allocator.NativeMemory); }")]
    [InlineData("[POLICY] partial class P { public required string Name { get; init; } static P Make() => new() { Name = \"x\" }; }")]
    [InlineData("[POLICY] partial class P { private P(string name) { } }")]
    [InlineData("[POLICY] partial class P(string name) { public string Name => name; }")]
    [InlineData("[POLICY] partial class P : ICloneable { public object Clone() => this; } partial class P : IDisposable;")]
    [InlineData("[POLICY] partial class P { public int Acquire(string name) => 0; public bool TryAcquire<T>(int size) => true; public int Allocate(long size) => 0; }")]
    [InlineData("class Base { public class P; } partial class Outer : Base { [POLICY] public new partial class P; }")]
    public Task Members_of_the_class(string source) => AssertCleanAsync(source);

    [Theory]
    [InlineData("[SamplePool] partial class P(int n) : SamplePool(new PoolProperties(n, n)) { protected override PoolProperties Negotiate(PoolProperties request) => request; }")]
    [InlineData("using Base = AllocGen.BufferManager; [global::AllocGen.BufferManagerAttribute] partial class P(Allocator a) : Base(a);")]
    [InlineData("using Scratch = AllocGen.ArenaAttribute; [Scratch(BlockSize = Size * sizeof(long))] partial class P; partial class P : Arena { const short Size = 512; }")]
    [InlineData("[SamplePool(Allocator = null, Header = null, Zero = 0, Size = 'x')] partial class P;")]
    [InlineData("[SamplePool] partial class A; [SamplePool] partial class B { public bool TryAcquire(out A.Sample other) { other = default; return false; } }")]
    public Task Other_spellings(string source) => new TestProject(source).Build().WithWarningsInGeneratedCode().AssertCleanAsync();

    [Theory]
    [InlineData("public override string ToString() => \"mine\";")]
    [InlineData("public override bool Equals(object? obj) => false; public override int GetHashCode() => 1;")]
    [InlineData("public static bool operator ==(Sample a, Sample b) => true; public static bool operator !=(Sample a, Sample b) => false;")]
    [InlineData("public static bool operator ==(Sample a, int b) => true; public static bool operator !=(Sample a, int b) => a != default(Sample);")]
    [InlineData("public string ToString(string format) => ToString(); public bool Equals(int other) => false; public Sample Share(Range range) => Share(0, 1);")]
    [InlineData("public int _reference => 0; public int _reference1() => 0; public int From => 0; public int Header => 0;")]
    [InlineData("public Sample(BufferRef other) => this = default; public Sample() { }")]
    [InlineData("public static implicit operator ReadOnlySpan<byte>(Sample sample) => sample.Span;")]
    public Task Members_of_the_sample(string members) =>
        new TestProject($"[SamplePool] partial class P {{ partial struct Sample {{ {members} }} }}").Build().WithWarningsInGeneratedCode().AssertCleanAsync();

    [Fact]
    public void The_users_debugger_display_and_summary_stand_alone()
    {
        string text = new TestProject("""
            [BufferManager] partial class P
            {
                /// <summary>Mine.</summary>
                [System.Diagnostics.DebuggerDisplay("mine")] partial struct Sample;
            }
            """).Build().GeneratedText;
        Assert.DoesNotContain("DebuggerDisplay", text);
        Assert.DoesNotContain("One counted reference", text);
    }

    [Fact]
    public Task Nullable_may_be_off() =>
        (new TestProject("[SamplePool(Header = typeof(long))] partial class P<T> where T : class;") { Nullable = NullableContextOptions.Disable })
            .Build().WithWarningsInGeneratedCode().AssertCleanAsync();

    [Fact]
    public void A_long_name_gives_a_file_name_that_any_file_system_takes()
    {
        string name = new('名', 300);
        Build build = new TestProject($"namespace {name}; [Arena] partial class {name};").Build();
        Assert.InRange(System.Text.Encoding.UTF8.GetByteCount(Assert.Single(build.Generated).HintName), 1, 255);
    }

    private static Task AssertCleanAsync(string source) => Task.WhenAll(s_policies.Select(policy =>
        new TestProject(source.Replace("POLICY", policy)).Build().WithWarningsInGeneratedCode().AssertCleanAsync()));
}
