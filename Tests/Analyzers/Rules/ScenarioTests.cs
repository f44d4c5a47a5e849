using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace AllocGen.Analyzers.Tests.Rules;

public sealed partial class ScenarioTests
{
    public static TheoryData<string> Names => [.. Scenario.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Exactly_the_marked_lines_warn(string name)
    {
        string text = Scenario.Read(name);
        Compilation compilation = Scenario.Compile(text);
        compilation.AssertNoErrors();

        string[] lines = text.Split('\n');
        var missed = lines.SelectMany((line, index) => Marker().Match(line).Groups["id"].Captures.Select(id => (Line: index + 1, Id: id.Value))).ToList();
        var unexpected = (await compilation.AnalyzeAsync()).Where(diagnostic => !missed.Remove((diagnostic.Location.Line(), diagnostic.Id))).ToList();
        Faults.AssertNone([.. unexpected, .. missed.Select(mark => $"{name}({mark.Line}): missed {mark.Id}: {lines[mark.Line - 1].Trim()}")]);
    }

    [GeneratedRegex(@"// warning(?: (?<id>ALG\d{4}))+")]
    private static partial Regex Marker();
}
