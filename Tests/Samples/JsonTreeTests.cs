using System.Text;

namespace AllocGen.Tests.Samples;

public sealed class JsonTreeTests : IDisposable
{
    private const string Compact = """{"näme":"a\"b\n€","":[1.50e3,-0,true,null,"",{},[]],"näme":{"x":false}}""";

    private readonly SampleRunner _sample = new("JsonTree");

    public void Dispose() => _sample.Dispose();

    [Fact]
    public async Task Every_unicode_encoding_gives_the_same_tree()
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, new UTF32Encoding(true, true)];
        var text = Compact.Replace(",", ",\r\n  ").Replace("€", @"\u20ac");
        var files = encodings.SelectMany(encoding => new[] { encoding.GetBytes(text), encoding.GetBytes('\uFEFF' + text) }).ToArray();
        var result = await _sample.RunAsync(["--print", .. WriteAll(files)]);
        Assert.Equal(new SampleResult(0, string.Concat(Enumerable.Repeat(Compact + "\n", files.Length)), ""), result);
    }

    [Fact]
    public async Task Each_document_has_a_scope_of_its_own()
    {
        var large = $"[{string.Join(',', Enumerable.Range(0, 50_000))}]";
        _sample.Write("many.jsonl", Encoding.UTF8.GetBytes($"{Compact}\n{large}\n\n{Compact}\n"));
        var lines = (await _sample.RunAsync("many.jsonl")).Output.TrimEnd().Split('\n');
        Assert.Equal(3, lines.Length);
        Assert.StartsWith("many.jsonl: 12 values, depth 3,", lines[0]);
        Assert.StartsWith("many.jsonl: 50001 values, depth 2,", lines[1]);
        Assert.Equal(lines[0], lines[2]);
    }

    [Fact]
    public async Task Each_bad_file_gets_one_line_and_spoils_no_other()
    {
        (string Latin1, string Cause)[] bad =
        [
            (" \n", "the file is empty"),
            ("{\n\"a\": [1,\n", "line "),
            ("[\n1,\n]", "line 3, byte 1: The JSON array contains a trailing comma"),
            ("{}\n{}", "the extension .jsonl"),
            ("// note\n{}", "no comments"),
            ("[NaN]", "no NaN"),
            ("[\ntruth,\n1]", "line 2"),
            ("[\n\"caf\u00e9\"]", "line 2: the bytes E9 are not valid utf-8"),
            ("[\n\"\\ud800\"]", "line 2: a \\u escape"),
            (new string('[', 100_000), "depth of 1000"),
        ];
        var result = await _sample.RunAsync(["--print", .. WriteAll([.. bad.Select(file => Encoding.Latin1.GetBytes(file.Latin1)), "7"u8.ToArray()]), "missing.json"]);

        Assert.Equal((1, "7\n"), (result.ExitCode, result.Output));
        var errors = result.Error.TrimEnd().Split('\n');
        Assert.Equal(bad.Length + 1, errors.Length);
        Assert.All(bad, (file, index) => Assert.Contains(file.Cause, errors[index]));
        Assert.StartsWith("error: missing.json:", errors[^1]);
    }

    private string[] WriteAll(byte[][] files)
    {
        foreach (var (index, bytes) in files.Index())
            _sample.Write($"{index}.json", bytes);

        return [.. files.Select((_, index) => $"{index}.json")];
    }
}
