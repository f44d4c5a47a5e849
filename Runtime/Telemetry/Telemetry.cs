using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace AllocGen;

/// <summary>
/// What the runtime tells the meter. Levels are read on demand, and events counted on slow paths, so the fast path pays nothing.
/// </summary>
/// <remarks>
/// Listeners are users' code, and run in the middle of the runtime's steps. So nothing here throws, bar <see cref="Observe"/> for want of
/// memory. The meter is made on first use and not by a class constructor, whose failure would last.
/// </remarks>
internal static class Telemetry
{
    // Published by a swap, and never replaced.
    private static Instruments? s_instruments;

    public static bool TimesWaits => s_instruments?.WaitTime?.Enabled == true;

    /// <summary>Includes a source in the readings, without keeping it alive.</summary>
    public static void Observe(IObserved source) => GetInstruments().Sources.Add(source);

    public static void Forget(IObserved source) => s_instruments?.Sources.Remove(source);

    public static void Waited(string pool, long startedAt)
    {
        try
        {
            if (startedAt != 0) s_instruments?.WaitTime?.Record(Stopwatch.GetElapsedTime(startedAt).TotalSeconds, Instruments.Tag(pool));
        }
        catch (Exception error)
        {
            Unobserved.Report(pool, "record a wait", error);
        }
    }

    public static void Refused(string pool)
    {
        if (s_instruments?.Refusals is { Enabled: true } refusals) Count(refusals, pool, overflowed: null);
    }

    public static void CopiedOnWrite(string pool, bool overflowed)
    {
        try
        {
            if (GetInstruments().Copies is { Enabled: true } copies) Count(copies, pool, overflowed);
        }
        catch (OutOfMemoryException)
        {
            // The copy goes uncounted.
        }
    }

    private static void Count(Counter<long> counter, string pool, bool? overflowed)
    {
        try
        {
            if (overflowed is null)
            {
                counter.Add(1, Instruments.Tag(pool));
            }
            else
            {
                counter.Add(1, Instruments.Tag(pool), new("allocgen.copy.overflowed", overflowed));
            }
        }
        catch (Exception error)
        {
            Unobserved.Report(pool, "count an event", error);
        }
    }

    private static Instruments GetInstruments()
    {
        if (s_instruments is null) Interlocked.CompareExchange(ref s_instruments, new Instruments(), null);
        s_instruments.PublishOnce();
        return s_instruments;
    }
}
