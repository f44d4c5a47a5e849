using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Tests.Harness;

/// <summary>References to the shared frameworks that the tests run on, so that what they compile can be run too.</summary>
internal static class Frameworks
{
    private static readonly string[] s_coreNames =
        ["System.Private.CoreLib", "System.Runtime", "System.Collections", "System.Linq", "System.Memory", "System.Net.Http", "System.Threading.Channels"];

    private static readonly ILookup<bool, MetadataReference> s_byIsCore = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
        .Split(Path.PathSeparator)
        .Where(path => !path.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal))
        .ToLookup(path => s_coreNames.Contains(Path.GetFileNameWithoutExtension(path)), MetadataReference (path) => MetadataReference.CreateFromFile(path));

    /// <summary>The AllocGen runtime and the little else that most tests need: every reference slows every compilation.</summary>
    public static IReadOnlyList<MetadataReference> Core { get; } = [.. s_byIsCore[true], MetadataReference.CreateFromFile(typeof(BufferRef).Assembly.Location)];

    /// <summary>The rest of .NET and ASP.NET Core.</summary>
    public static IReadOnlyList<MetadataReference> Rest { get; } = [.. s_byIsCore[false]];
}
