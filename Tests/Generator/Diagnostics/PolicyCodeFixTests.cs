using AllocGen.Analyzers.Policies;
using AllocGen.CodeFixes.Policies;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Testing;

namespace AllocGen.Generator.Tests.Diagnostics;

/// <summary>The test library applies each fix one diagnostic at a time, and as Fix All in the document, project and solution.</summary>
public sealed class PolicyCodeFixTests
{
    [Theory]
    [InlineData("[SamplePool] public sealed class {|ALG0001:P|} { }", "[SamplePool] public sealed partial class P { }")]
    [InlineData("/// <summary/>\n[Arena]\n// Note.\nclass {|ALG0001:P|} { }", "/// <summary/>\n[Arena]\n// Note.\npartial class P { }")]
    [InlineData(
        "readonly ref struct O { record struct M { [Arena] class {|ALG0001:{|ALG0001:{|ALG0001:P|}|}|} { } } }",
        "readonly ref partial struct O { partial record struct M { [Arena] partial class P { } } }")]
    [InlineData(
        "class O { [Arena] partial class {|ALG0001:P|} { } [BufferManager] partial class {|ALG0001:Q|} { } class Other { } }",
        "partial class O { [Arena] partial class P { } [BufferManager] partial class Q { } class Other { } }")]
    public Task Adds_partial(string before, string after) => VerifyAsync<AddPartialCodeFix>(before, after);

    [Theory]
    [InlineData("{|ALG0002:3|}", "4")]
    [InlineData("{|ALG0002:20|} /* bytes */", "16 /* bytes */")]
    [InlineData("{|ALG0002:4 * 25|}", "128")]
    [InlineData("{|ALG0002:int.MinValue|}", "1")]
    [InlineData("{|ALG0002:int.MaxValue|}", "2097152")]
    public Task Uses_the_nearest_alignment(string before, string after)
    {
        const string Source = "[SamplePool(Alignment = VALUE)] partial class P { } [Arena(Alignment = VALUE)] partial class A { }";
        return VerifyAsync<NearestAlignmentCodeFix>(Source.Replace("VALUE", before), Source.Replace("VALUE", after));
    }

    [Fact]
    public Task Leaves_other_values_alone()
    {
        const string Source = "[SamplePool(Size = {|ALG0002:-1|})] partial class P { }";
        return VerifyAsync<NearestAlignmentCodeFix>(Source, Source);
    }

    private static Task VerifyAsync<TFix>(string before, string after)
        where TFix : CodeFixProvider, new()
    {
        var test = new CSharpCodeFixTest<PolicyAnalyzer, TFix, DefaultVerifier>
        {
            TestCode = $"using AllocGen;\n{before}",
            FixedCode = $"using AllocGen;\n{after}",
            ReferenceAssemblies = new("net10.0"),
            NumberOfIncrementalIterations = before == after ? 0 : -2,
        };
        test.TestState.AdditionalReferences.AddRange(Frameworks.Core);
        return test.RunAsync();
    }
}
