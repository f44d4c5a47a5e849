using AllocGen.Benchmarks;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using Perfolizer.Horology;

// With no arguments, runs everything and writes the table and chart of the manual. Any arguments are BenchmarkDotNet's own.
// Several launches, since a virtual machine's cores move nearer and further apart, which can triple what a cache line costs to pass between them.
Job job = Job.Default.WithLaunchCount(3).WithIterationTime(TimeInterval.FromMilliseconds(100)).WithWarmupCount(12).WithIterationCount(10).AsDefault();
ManualConfig config = DefaultConfig.Instance.AddJob(job).AddDiagnoser(MemoryDiagnoser.Default).WithOptions(ConfigOptions.JoinSummary).WithBuildTimeout(TimeSpan.FromMinutes(10));
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly).Run(args is [] ? ["--filter", "*"] : args, config).ToList();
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
