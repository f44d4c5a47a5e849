namespace AnalyzerCost;

/// <summary>The files of a project, and the warnings for the leaks planted in it, which prove that the analyzers did their work.</summary>
internal sealed record Workload(string Name, IReadOnlyList<string> Files, string[] Warnings)
{
    public bool RunsCA2000 => Warnings.Contains("CA2000");
}
