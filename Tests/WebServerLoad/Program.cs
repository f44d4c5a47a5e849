using System.Diagnostics;
using System.Globalization;
using WebServerLoad;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["--trial", var pool])
{
    Console.WriteLine(string.Join(' ', await Trial.RunAsync(pool)));
    return;
}

// Each trial gets a new process, so that none inherits a heap, and the pools take turns, so that drift hits both alike.
const int Rounds = 5;
var results = new Dictionary<string, List<double[]>> { ["allocgen"] = [], ["kestrel"] = [] };
for (var round = 0; round < Rounds; round++)
{
    foreach (var (name, trials) in results)
    {
        using var trial = Process.Start(
            new ProcessStartInfo("dotnet", [typeof(Trial).Assembly.Location, "--trial", name]) { RedirectStandardOutput = true })!;
        trials.Add([.. trial.StandardOutput.ReadToEnd().Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))]);
    }
}

Console.WriteLine($"| Median (range) of {Rounds} | Buffer manager | Kestrel's pool | Ratio |\n| --- | --- | --- | --- |");
foreach (var (index, figure) in Trial.Figures.Index())
{
    var ours = results["allocgen"].Select(trial => trial[index]).Order().ToArray();
    var theirs = results["kestrel"].Select(trial => trial[index]).Order().ToArray();
    Console.WriteLine($"| {figure} | {Spread(ours)} | {Spread(theirs)} | {ours[Rounds / 2] / theirs[Rounds / 2]:F2} |");
}

static string Spread(double[] sorted) => $"{sorted[Rounds / 2]:F0} ({sorted[0]:F0} to {sorted[^1]:F0})";
