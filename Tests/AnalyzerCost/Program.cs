using AnalyzerCost;

const int Rounds = 3;
Workload[] workloads =
[
    new("2,000 methods, half with a sample and half with a stream", Methods.Mixed(2_000), ["ALG1001", "CA2000"]),
    new("20,000 such methods", Methods.Mixed(20_000), ["ALG1001"]),
    new("2,000 methods, half with `ArrayPool` and half with a stream", Methods.Rentals(2_000), ["ALG5001", "CA2000"]),
    new("A chain of 2,000 calls", [Methods.Pool, Calls.Chain(2_000)], ["ALG1003"]),
    new("A cycle of 500 calls", [Methods.Pool, Calls.Cycle(500)], ["ALG1003"]),
    new("2,000 methods with a stream, and no tracked type", Methods.Untracked(2_000), ["CA2000"]),
    new(
        "One method with 50 samples, 200 branches and nested `finally`",
        [Methods.Pool, HugeMethod.Source(samples: 50, branches: 200)],
        ["ALG1001"]),
];

Console.WriteLine(
    $"| Seconds, median (range) of {Rounds} | AllocGen | CA2000 | Ratio | Whole compilation |\n| --- | --- | --- | --- | --- |");
foreach (var workload in workloads)
{
    using var project = new ScratchProject(workload);
    var reports = Enumerable.Range(0, Rounds).Select(_ => project.Build()).ToList();
    var comparison = workload.RunsCA2000
        ? $"{Spread(reports, report => report.CA2000)} | {Spread(reports, report => report.Ours / report.CA2000)}"
        : "Off |";
    Console.WriteLine($"| {workload.Name} | {Spread(reports, report => report.Ours)} | {comparison} | {Spread(reports, report => report.Compilation)} |");
}

static string Spread(List<Report> reports, Func<Report, double> figure)
{
    var sorted = reports.Select(figure).Order().ToList();
    return $"{sorted[Rounds / 2]:F2} ({sorted[0]:F2} to {sorted[^1]:F2})";
}
