using AllocGen.Benchmarks;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Perfolizer.Horology;

// With no arguments, runs everything and writes the table and chart of the manual. Any arguments are BenchmarkDotNet's own.
// Each run is a job, so that rivals are measured seconds apart: a virtual machine's speed drifts, and its cores move apart and together.
// The JIT would put off optimizing for as long as new methods are called, which can outlast the warm-up. Here it starts at once.
Job job = Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(50)).WithWarmupCount(15).WithIterationCount(9)
    .WithEnvironmentVariable("DOTNET_TC_CallCountingDelayMs", "0");
ManualConfig config = ManualConfig.Create(DefaultConfig.Instance)
    .AddJob(Enumerable.Range(1, Results.Runs).Select(run => job.WithEnvironmentVariable("RUN", $"{run}").WithId($"Run {run}")).ToArray())
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithOptions(ConfigOptions.JoinSummary)
    .WithBuildTimeout(TimeSpan.FromMinutes(10));
List<Summary> summaries =
    [.. BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly).Run(args is [] ? ["--filter", "*"] : args, config)];
if (summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))) return 1;

if (args is [])
{
    var results = new Results(summaries.SelectMany(summary => summary.Reports));
    string folder = Path.GetDirectoryName(summaries[0].ResultsDirectoryPath)!;
    File.WriteAllText(Path.Combine(folder, "performance.md"), Table.Write(results));
    File.WriteAllText(Path.Combine(folder, "performance.svg"), Chart.Draw(results));
    Console.WriteLine($"{Table.Write(results)}{Environment.NewLine}This table and its chart are in {folder}");
}

return 0;
