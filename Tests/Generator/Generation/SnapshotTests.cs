using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace AllocGen.Generator.Tests.Generation;

/// <summary>A policy with no arguments is recorded whole. For each option, the members that it adds or changes are.</summary>
public sealed class SnapshotTests
{
    private static readonly (string Policy, string Name, string Arguments)[] s_options =
    [
        ("SamplePool", "Layout", "Count = 8, Size = 4096, Alignment = 64, Prefix = 16, Padding = 32"),
        ("SamplePool", "ZeroOnAcquire", "Zero = Zeroing.Prefix | Zeroing.Padding"),
        ("SamplePool", "ZeroOnRelease", "Zero = Zeroing.OnRelease"),
        ("SamplePool", "Header", "Header = typeof(MediaHeader)"),
        ("SamplePool", "Element", "Element = typeof(float)"),
        ("SamplePool", "MaxOverflow", "MaxOverflow = 2"),
        ("SamplePool", "Allocator", "Allocator = \"NativeMemory\""),
        ("SamplePool", "AutoCommit", "AutoCommit = false"),
        ("SamplePool", "ThreadSafe", "ThreadSafe = false"),
        ("SamplePool", "TrackLeaks", "TrackLeaks = true"),
        ("BufferManager", "Layout", "Count = 8, Size = 4096, Alignment = 64, Prefix = 16, Padding = 32"),
        ("BufferManager", "Limits", "MaxRetainedBytes = 16 << 20, MaxBytes = 8L << 30, IdleSeconds = 0"),
        ("BufferManager", "Zero", "Zero = Zeroing.All | Zeroing.OnRelease"),
        ("BufferManager", "Header", "Header = typeof(MediaHeader)"),
        ("BufferManager", "Element", "Element = typeof(char)"),
        ("BufferManager", "Allocator", "Allocator = \"NativeMemory\""),
        ("BufferManager", "TrackLeaks", "TrackLeaks = true"),
        ("Arena", "Limits", "BlockSize = 4096, MaxBytes = 1 << 20"),
        ("Arena", "Alignment", "Alignment = 64"),
        ("Arena", "Allocator", "Allocator = \"NativeMemory\""),
    ];

    public static TheoryData<string, string> Options => s_options.Aggregate(new TheoryData<string, string>(), (data, option) =>
    {
        data.Add(option.Policy, option.Name);
        return data;
    });

    [Theory]
    [InlineData("SamplePool")]
    [InlineData("BufferManager")]
    [InlineData("Arena")]
    public async Task Defaults(string policy) => await VerifyAsync(policy, await GenerateAsync(policy, ""));

    [Theory]
    [MemberData(nameof(Options))]
    public async Task Option(string policy, string name)
    {
        string plain = Declare(policy, "").Build().GeneratedText;
        string text = await GenerateAsync(policy, s_options.Single(option => (option.Policy, option.Name) == (policy, name)).Arguments);
        await VerifyAsync($"{policy}.{name}", string.Join("\n\n", text.Split("\n\n").Except(plain.Split("\n\n"))));
    }

    [Theory]
    [InlineData(typeof(SamplePoolAttribute))]
    [InlineData(typeof(BufferManagerAttribute))]
    [InlineData(typeof(ArenaAttribute))]
    public void Every_argument_has_a_snapshot(Type attribute) =>
        Assert.All(attribute.GetProperties().Where(property => property.CanWrite), property =>
            Assert.Contains(s_options, option => $"{option.Policy}Attribute" == attribute.Name && $" {option.Arguments}".Contains($" {property.Name} =")));

    private static TestProject Declare(string policy, string arguments) => new($"""
        namespace Example;

        /// <summary>The class under test.</summary>
        [{policy}({arguments})]
        public sealed partial class Declared;
        """)
    {
        ParseOptions = new(LanguageVersion.CSharp12, DocumentationMode.Diagnose),
    };

    private static async Task<string> GenerateAsync(string policy, string arguments)
    {
        Build build = Declare(policy, arguments).Build().WithWarningsInGeneratedCode();
        await build.AssertCleanAsync();
        return build.GeneratedText;
    }

    private static async Task VerifyAsync(string name, string text) => await Verify(text).UseDirectory("Snapshots").UseFileName(name).DisableDiff();
}
