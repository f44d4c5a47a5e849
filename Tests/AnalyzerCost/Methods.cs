namespace AnalyzerCost;

/// <summary>
/// Ordinary methods. Those with a sample and those with a stream have the same shapes, so each analyzer gets the same work.
/// </summary>
internal static class Methods
{
    public const string Pool = "[AllocGen.SamplePool(Count = 64, Size = 4096)] public sealed partial class Pool;";

    private const int PerFile = 50;

    private static readonly Resource s_sample =
        new("Pool source", "source.Acquire()", "item.WritableSpan[0] = (byte)count;", "item.Release();");

    private static readonly Resource s_stream =
        new("string source", "new FileStream(source, FileMode.Create)", "item.WriteByte((byte)count);", "item.Dispose();");

    private static readonly Resource s_array =
        new("System.Buffers.ArrayPool<byte> source", "source.Rent(64)", "item[0] = (byte)count;", "source.Return(item);", HasUsing: false);

    public static List<string> Mixed(int count) =>
        [Pool, .. Files("Samples", s_sample, count / 2), .. Files("Streams", s_stream, count / 2)];

    public static List<string> Rentals(int count) => [.. Files("Arrays", s_array, count / 2), .. Files("Streams", s_stream, count / 2)];

    public static List<string> Untracked(int count) => [.. Files("Streams", s_stream, count)];

    private static IEnumerable<string> Files(string name, Resource resource, int count) => Enumerable.Range(0, count)
        .Select(index =>
            $"public static long M{index}({resource.Parameter}, int count)\n{{\n{(index == 0 ? Leaking(resource) : Correct(resource, index))}\n}}\n")
        .Chunk(PerFile)
        .Select((methods, index) => $"public static class {name}{index}\n{{\n{string.Concat(methods)}}}\n");

    private static string Leaking(Resource resource) => $"var item = {resource.Open}; {resource.Write} return count;";

    // The even shapes need `using`.
    private static string Correct(Resource resource, int index) => ((resource.HasUsing ? index : (index * 2) + 1) % 4) switch
    {
        0 => $$"""
            using var item = {{resource.Open}};
            if (count > {{index}}) return 0;
            {{resource.Write}}
            return item.Length;
            """,
        1 => $$"""
            var item = {{resource.Open}};
            try
            {
                while (count-- > {{index}}) { if (count % 3 == 0) {{resource.Write}} }
                return item.Length;
            }
            finally { {{resource.Close}} }
            """,
        2 => $$"""
            long total = 0;
            for (int i = 0; i < count; i++)
            {
                using var item = {{resource.Open}};
                if (i == {{index}}) continue;
                {{resource.Write}}
                total += item.Length;
            }
            return total;
            """,
        _ => $$"""
            var item = {{resource.Open}};
            try
            {
                if (count == {{index}}) throw new InvalidDataException();
                {{resource.Write}}
                return item.Length;
            }
            catch (InvalidDataException) { return -1; }
            finally { {{resource.Close}} }
            """,
    };

    private sealed record Resource(string Parameter, string Open, string Write, string Close, bool HasUsing = true);
}
