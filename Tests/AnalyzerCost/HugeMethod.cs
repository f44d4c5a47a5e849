using System.Text;

namespace AnalyzerCost;

/// <summary>One method that holds many samples at once, each under its own try/finally, with one plain leak in the middle.</summary>
internal static class HugeMethod
{
    public static string Source(int samples, int branches)
    {
        var code = new StringBuilder(
            "public static class Huge\n{\npublic static int Run(Pool pool, int[] input, Stream output)\n{\nint total = 0;\n");
        for (int sample = 0; sample < samples; sample++)
        {
            code.Append($"var s{sample} = pool.Acquire();\nbool held{sample} = true;\ntry\n{{\n");
            for (int branch = sample * branches / samples; branch < (sample + 1) * branches / samples; branch++)
            {
                code.Append($"if (input[{branch}] > total) {Arm(sample, branch)}\n");
            }
        }

        code.Append("var leaked = pool.Acquire();\ntotal += leaked.Length;\n");
        for (int sample = samples - 1; sample >= 0; sample--) code.Append($"}}\nfinally {{ if (held{sample}) s{sample}.Release(); }}\n");
        return code.Append("return total;\n}\n}\n").ToString();
    }

    // The last kind releases early under a flag, which doubles the states to tell apart with each sample.
    private static string Arm(int sample, int branch) => (branch % 4) switch
    {
        0 => $"total += s{sample}.Length;",
        1 => $"output.Write(s{sample}.Span);",
        2 => "return total;",
        _ => $"{{ held{sample} = false; s{sample}.Release(); }}",
    };
}
