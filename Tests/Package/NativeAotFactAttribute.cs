namespace AllocGen.Package.Tests;

/// <summary>A test that needs a C toolchain, and so runs only when asked: plain <c>dotnet test</c> needs nothing but the SDK.</summary>
public sealed class NativeAotFactAttribute : FactAttribute
{
    public NativeAotFactAttribute()
    {
        if (Environment.GetEnvironmentVariable("ALLOCGEN_TEST_AOT") != "1")
        {
            Skip = "NativeAOT needs a C toolchain. Set ALLOCGEN_TEST_AOT=1 to run this test, as .ci/run does.";
        }
    }
}
