using System.Text.RegularExpressions;
using AllocGen.Package.Tests;

namespace AllocGen.Tests.Samples;

public sealed partial class MistakesTests : IDisposable
{
    private static readonly string s_sample = Path.Combine(Repository.Root, "Samples", "Mistakes");

    // The build also makes the runtime and the analyzers, whose outputs in the checkout other tests are using.
    private readonly DirectoryInfo _artifacts = Directory.CreateTempSubdirectory("allocgen-");

    public void Dispose() => _artifacts.Delete(recursive: true);

    [Fact]
    public async Task The_build_succeeds_with_just_the_warnings_that_the_comments_name()
    {
        var expected = (
            from file in Directory.EnumerateFiles(s_sample, "*.cs")
            from line in File.ReadLines(file).Index()
            from comment in Comment().Matches(line.Item)
            select $"{comment.Groups["id"]} {Path.GetFileName(file)}:{line.Index + 1}").Order().ToList();
        var rules = Directory.EnumerateFiles(Path.Combine(Repository.Root, "docs", "rules"), "ALG*.md").Select(page => Path.GetFileNameWithoutExtension(page));
        var ids = rules.Where(id => !id.StartsWith("ALG0", StringComparison.Ordinal)).Order().ToList();
        Assert.Equal(ids, expected.Select(warning => warning.Split(' ')[0]));

        var build = await Command.BuildAsync(s_sample, "build", "--artifacts-path", _artifacts.FullName, "-p:NuGetAudit=false");

        Assert.True(build.ExitCode == 0, build.Output);
        Assert.Equal(ids, build.Diagnostics.Distinct().Order());
        Assert.Equal(expected, Warning().Matches(build.Output).Select(warning => warning.Result("${id} ${file}:${line}")).Distinct().Order());
    }

    [GeneratedRegex(@"// warning (?<id>ALG\d{4})")]
    private static partial Regex Comment();

    [GeneratedRegex(@"(?<file>\w+\.cs)\((?<line>\d+),\d+\): warning (?<id>\w+):")]
    private static partial Regex Warning();
}
