using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>The meter named AllocGen. Levels are read from the sources on demand, and events are counted on slow paths, so the fast path pays nothing.</summary>
internal static class Telemetry
{
    private const string PoolTag = "allocgen.pool.name";

    private static readonly ConditionalWeakTable<IObserved, object?> s_sources = [];
    private static readonly Meter s_meter = CreateMeter();

    private static readonly Histogram<double> s_waitTime = s_meter.CreateHistogram<double>(
        "allocgen.pool.wait.duration", "s", "How long callers queued for a sample.");

    private static readonly Counter<long> s_refusals = s_meter.CreateCounter<long>(
        "allocgen.pool.refusals", "{request}", "Requests that got no buffer, timeouts included.");

    private static readonly Counter<long> s_copies = s_meter.CreateCounter<long>(
        "allocgen.buffer.copies", "{copy}", "Copies made by MakeWritable, and whether each overflowed its pool.");

    public static bool TimesWaits => s_waitTime.Enabled;

    /// <summary>Includes a source in the readings, without keeping it alive.</summary>
    public static void Observe(IObserved source) => s_sources.Add(source, null);

    public static void Forget(IObserved source) => s_sources.Remove(source);

    public static void Waited(string pool, long startedAt)
    {
        if (startedAt != 0) s_waitTime.Record(Stopwatch.GetElapsedTime(startedAt).TotalSeconds, Tag(pool));
    }

    public static void Refused(string pool)
    {
        if (s_refusals.Enabled) s_refusals.Add(1, Tag(pool));
    }

    public static void CopiedOnWrite(string pool, bool overflowed)
    {
        if (s_copies.Enabled) s_copies.Add(1, Tag(pool), new("allocgen.copy.overflowed", overflowed));
    }

    private static Meter CreateMeter()
    {
        var meter = new Meter("AllocGen");
        meter.CreateObservableUpDownCounter(
            "allocgen.buffer.count",
            static () => Measure(static r => r.Used, "used").Concat(Measure(static r => r.Free, "free")),
            "{buffer}",
            "Buffers that are in use or free.");
        meter.CreateObservableUpDownCounter("allocgen.pool.waiters", static () => Measure(static r => r.Waiters), "{waiter}", "Callers that are queued for a sample.");
        meter.CreateObservableUpDownCounter("allocgen.memory.retained", static () => Measure(static r => r.RetainedBytes), "By", "Memory that is held and not in use.");
        meter.CreateObservableUpDownCounter("allocgen.memory.reserved", static () => Measure(static r => r.ReservedBytes), "By", "Memory that is held, in use or not.");
        return meter;
    }

    /// <summary>Instances of one class share a name, so they are added up: a listener would keep only one of two measurements with equal tags.</summary>
    private static IEnumerable<Measurement<long>> Measure(Func<Readings, long?> figure, string? state = null) =>
        from source in s_sources
        let readings = source.Key.Read()
        where figure(readings) is not null
        group figure(readings) by readings.Name into pool
        let sum = pool.Sum().GetValueOrDefault()
        select state is null ? new Measurement<long>(sum, Tag(pool.Key)) : new Measurement<long>(sum, Tag(pool.Key), new("allocgen.buffer.state", state));

    private static KeyValuePair<string, object?> Tag(string pool) => new(PoolTag, pool);
}
