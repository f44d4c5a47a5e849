using CsCheck;

namespace AllocGen.Tests.Support;

internal static class Seeded
{
    /// <summary>
    /// Checks the same cases in every run. CsCheck's own seed fixes only the first, so each case gets one, which a failure reports.
    /// </summary>
    public static void Check<T>(Gen<T> generator, int cases, Action<T> assert)
    {
        for (uint index = 1; index <= cases; index++)
        {
            generator.Sample(assert, seed: new PCG(1, index * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }
}
