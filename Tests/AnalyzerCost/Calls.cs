using System.Text;

namespace AnalyzerCost;

/// <summary>
/// Methods that pass one sample along. The first caller uses it afterwards, which shows only if every summary was inferred.
/// </summary>
internal static class Calls
{
    public static string Chain(int count) => Source(count, last: "item.Release();");

    public static string Cycle(int count) => Source(count, last: "if (turns > 0) M0(item, turns - 1); else item.Release();");

    private static string Source(int count, string last)
    {
        var code = new StringBuilder("public static class Calls\n{\n");
        code.Append("public static int Run(Pool pool, int turns) { var item = pool.Acquire(); M0(item, turns); return item.Length; }\n");
        for (int index = 0; index < count; index++)
        {
            string body = index == count - 1 ? last : $"M{index + 1}(item, turns);";
            code.Append($"private static void M{index}(Pool.Sample item, int turns) {{ {body} }}\n");
        }

        return code.Append("}\n").ToString();
    }
}
