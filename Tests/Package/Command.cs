using System.Diagnostics;
using System.Text.RegularExpressions;

namespace AllocGen.Package.Tests;

/// <summary>A program that has run to its end.</summary>
internal sealed partial record Command(int ExitCode, string Output)
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(15);

    /// <summary>The id of each warning and error before a build's summary, which repeats them. It is empty for one with no id.</summary>
    public IEnumerable<string> Diagnostics => Diagnostic()
        .Matches(Output.Split(["\nBuild succeeded.", "\nBuild FAILED."], StringSplitOptions.None)[0])
        .Select(match => match.Groups["id"].Value);

    /// <summary>Runs a command that builds, such that no worker process outlives it.</summary>
    public static Task<Command> BuildAsync(string folder, params string[] arguments) =>
        RunAsync("dotnet", folder, [.. arguments, "-c", "Release", "-tl:off", "-nodeReuse:false"]);

    public static async Task<Command> RunAsync(string program, string folder, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        start.Environment.Remove("ALLOCGEN_CHECKED");

        using var process = Process.Start(start)!;
        using var deadline = new CancellationTokenSource(s_patience);
        await using var _ = deadline.Token.Register(() => process.Kill(entireProcessTree: true));
        string[] streams = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new(process.ExitCode, string.Concat(streams).ReplaceLineEndings("\n"));
    }

    public Command AssertClean()
    {
        Assert.True(ExitCode == 0 && !Diagnostics.Any(), Output);
        return this;
    }

    [GeneratedRegex(@"\b(?:warning|error) (?<id>[A-Z]+\d+)?:")]
    private static partial Regex Diagnostic();
}
