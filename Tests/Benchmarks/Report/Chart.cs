using System.Xml.Linq;
using static System.FormattableString;

namespace AllocGen.Benchmarks;

/// <summary>A bar for each scenario: AllocGen's time as a share of its fastest rival's.</summary>
public static class Chart
{
    private const int Width = 900;
    private const int Left = 310;
    private const int Top = 50;
    private const int RowHeight = 26;

    private static readonly XNamespace s_svg = "http://www.w3.org/2000/svg";

    public static string Draw(Results results)
    {
        Comparison[] rows = [.. results.AgainstPeers];
        double scale = 380 / Math.Max(rows.Max(row => row.Ratio), 1);
        int parity = Left + (int)scale, bottom = Top + rows.Length * RowHeight;
        XElement chart = Shape("svg", ("width", Width), ("height", bottom + 15), ("font-family", "sans-serif"), ("font-size", 13));
        chart.Add(
            Shape("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")),
            Text(15, 22, "start", "AllocGen's time as a share of the fastest rival's (shorter is better; grey has no clear winner)"),
            Shape("line", ("x1", parity), ("x2", parity), ("y1", Top - 4), ("y2", bottom), ("stroke", "#bbb")),
            Text(parity, Top - 8, "middle", "1.0"),
            rows.Select((row, index) => Bar(row, Top + index * RowHeight, (int)(row.Ratio * scale))));
        return chart + "\n";
    }

    private static XElement[] Bar(Comparison row, int y, int length) =>
    [
        Text(Left - 10, y + 15, "end", row.Scenario.Replace("`", "", StringComparison.Ordinal)),
        Shape("rect", ("x", Left), ("y", y + 2), ("width", length), ("height", RowHeight - 8), ("fill", ColourOf(row))),
        Text(Left + length + 6, y + 15, "start", Invariant($"{row.Ratio:0.00} × {row.Rivals[0].Name}")),
    ];

    private static string ColourOf(Comparison row) => row.IsTie || row.IsUnclear ? "#8a8a8a" : row.Ratio < 1 ? "#2f6fb0" : "#c8742a";

    private static XElement Text(int x, int y, string anchor, string text)
    {
        XElement element = Shape("text", ("x", x), ("y", y), ("text-anchor", anchor));
        element.Value = text;
        return element;
    }

    private static XElement Shape(string name, params (string Name, object Value)[] attributes) =>
        new(s_svg + name, attributes.Select(a => new XAttribute(a.Name, a.Value)));
}
