using static System.FormattableString;

namespace AllocGen.Benchmarks;

public static class Table
{
    public static string Write(Results results) => string.Join('\n',
    [
        "| Scenario | AllocGen, ns | GC bytes | Against, ns | Ratio | Range | Slower peers, ns |",
        "| --- | ---: | ---: | --- | ---: | --- | --- |",
        .. results.AgainstPeers.Concat(results.AgainstItself).Select(Row),
        "",
        "| Checked mode | Microseconds | GC bytes |",
        "| --- | ---: | ---: |",
        .. results.InCheckedMode.Select(result => Invariant($"| {result.Name} | {result.Nanoseconds / 1000:0.0} | {result.Bytes} |")),
        "",
    ]);

    private static string Row(Comparison row)
    {
        string ratio = row.IsTie ? Invariant($"{row.Ratio:0.00}, a tie")
            : row.IsUnclear ? Invariant($"{row.Ratio:0.00}, unclear")
            : Invariant($"**{row.Ratio:0.00}**");
        string range = Invariant($"{row.Ratios.Min():0.00} to {row.Ratios.Max():0.00}");
        string others = string.Join(", ", row.Rivals.Skip(1).Select(Figure));
        string ours = Invariant($"{row.Ours.Nanoseconds:0.0} | {row.Ours.Bytes}");
        return $"| {row.Scenario} | {ours} | {Figure(row.Rivals[0])} | {ratio} | {range} | {others} |";
    }

    private static string Figure(Result result) => Invariant($"{result.Name} {result.Nanoseconds:0.0}");
}
