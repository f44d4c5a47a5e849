using System.Globalization;
using System.Text.RegularExpressions;

namespace AnalyzerCost;

/// <summary>The times, in seconds, in the detailed log of a build with ReportAnalyzer on.</summary>
internal sealed class Report(string log)
{
    /// <summary>All our analyzers together, from the line for their assembly.</summary>
    public double Ours => Figure(@"([\d.]+) +<?\d+ +AllocGen\.Analyzers, Version");

    public double CA2000 => Figure(@"([\d.]+) +<?\d+ +\S+ \(CA2000\)");

    public double Compilation => Figure(@"(\d+) ms +Csc +1 calls") / 1000;

    public IEnumerable<string> Warnings =>
        Regex.Matches(log, @": warning (\w+):.*").DistinctBy(line => line.Value).Select(line => line.Groups[1].Value).Order();

    private double Figure(string pattern) => Regex.Match(log, pattern) is { Success: true } line
        ? double.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture)
        : throw new InvalidOperationException($"The build's log has no line like '{pattern}'.");
}
