using static System.FormattableString;

namespace AllocGen.Benchmarks;

public static class Table
{
    public static string Write(Results results) => string.Join('\n',
    [
        "| Scenario | AllocGen, ns | GC bytes | Against, ns | Ratio | Target | Slower peers, ns |",
        "| --- | ---: | ---: | --- | ---: | ---: | --- |",
        .. results.AgainstPeers.Concat(results.AgainstSmallPool).Select(Row),
        "",
    ]);

    private static string Row(Comparison row)
    {
        string target = row.Target is { } most ? Invariant($"{most:0.00}{(row.Ratio > most ? ", missed" : "")}") : "";
        string others = string.Join(", ", row.Rivals.Skip(1).Select(Figure));
        return Invariant($"| {row.Scenario} | {row.Ours.Nanoseconds:0.0} | {row.Ours.Bytes} | {Figure(row.Rivals[0])} | **{row.Ratio:0.00}** | {target} | {others} |");
    }

    private static string Figure(Result result) => Invariant($"{result.Name} {result.Nanoseconds:0.0}");
}
