using System.Diagnostics;
using System.Security;

namespace AnalyzerCost;

/// <summary>A workload, written out as a project in a temporary folder.</summary>
internal sealed class ScratchProject : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("allocgen-");
    private readonly Workload _workload;

    public ScratchProject(Workload workload)
    {
        _workload = workload;
        foreach (var (index, source) in workload.Files.Index()) Write($"File{index}.cs", source);
        Write(".editorconfig", $"root = true\n[*.cs]\ndotnet_diagnostic.CA2000.severity = {(workload.RunsCA2000 ? "warning" : "none")}\n");

        string binaries = SecurityElement.Escape(AppContext.BaseDirectory);
        Write("Workload.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <ReportAnalyzer>true</ReportAnalyzer>
                <AllocGenCheckArrayPool>true</AllocGenCheckArrayPool>
                <!-- No other code analysis rule runs, and no build inherits a warm compiler from the one before. -->
                <AnalysisMode>None</AnalysisMode>
                <UseSharedCompilation>false</UseSharedCompilation>
              </PropertyGroup>
              <ItemGroup>
                <CompilerVisibleProperty Include="AllocGenCheckArrayPool" />
                <Reference Include="{binaries}AllocGen.dll" />
                <Analyzer Include="{binaries}AllocGen.Generator.dll;{binaries}AllocGen.Analyzers.dll" />
              </ItemGroup>
            </Project>
            """);
    }

    public Report Build()
    {
        string[] arguments =
            ["build", _folder.FullName, "--no-incremental", "-verbosity:detailed", "-tl:off", "-clp:PerformanceSummary", "-nodeReuse:false"];
        using var build = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardOutput = true,
            Environment = { ["DOTNET_CLI_UI_LANGUAGE"] = "en", ["LC_ALL"] = "C" },
        })!;
        string log = build.StandardOutput.ReadToEnd();
        build.WaitForExit();
        if (build.ExitCode != 0) throw new InvalidOperationException($"'{_workload.Name}' did not build:\n{log}");

        var report = new Report(log);
        return report.Warnings.SequenceEqual(_workload.Warnings)
            ? report
            : throw new InvalidOperationException(
                $"'{_workload.Name}' raised [{string.Join(' ', report.Warnings)}], not [{string.Join(' ', _workload.Warnings)}].");
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private void Write(string file, string text) => File.WriteAllText(Path.Combine(_folder.FullName, file), text);
}
