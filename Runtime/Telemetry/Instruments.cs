using System.Diagnostics.CodeAnalysis;
using System.Diagnostics.Metrics;
using System.Runtime.Loader;

namespace AllocGen;

/// <summary>The meter named AllocGen, and its instruments. One is null until it is published, or if a listener threw then.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The meter lasts as long as this assembly is loaded.")]
internal sealed class Instruments
{
    private const string MeterName = "AllocGen";

    // Set by a swap, so that a listener that makes a pool does not publish again.
    private int _published;
    private Meter? _meter;

    public SourceRegistry Sources { get; } = new();

    public Histogram<double>? WaitTime { get; private set; }

    public Counter<long>? Refusals { get; private set; }

    public Counter<long>? Copies { get; private set; }

    public static KeyValuePair<string, object?> Tag(string pool) => new("allocgen.pool.name", pool);

    /// <summary>It throws only for want of memory, and is then tried again by the next source.</summary>
    public void PublishOnce()
    {
        if (_published == 0 && Interlocked.Exchange(ref _published, 1) == 0) Publish();
    }

    private void Publish()
    {
        try
        {
            Uninterruptible.Run(this, static self => self._meter = new Meter(MeterName));
            Publish(_meter!);
        }
        catch (OutOfMemoryException)
        {
            _meter?.Dispose();
            Volatile.Write(ref _published, 0);
            throw;
        }
    }

    /// <summary>Runs listeners, which hear of each new instrument.</summary>
    private static T? TryCreate<T>(Func<T> create) where T : Instrument
    {
        T? instrument = null;
        try
        {
            Uninterruptible.Run(create, make => instrument = make());
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Unobserved.Report(MeterName, "publish an instrument", error);
        }

        return instrument;
    }

    private void Publish(Meter meter)
    {
        // .NET keeps a list of all meters, which would keep a plugin's copy of this assembly loaded.
        if (AssemblyLoadContext.GetLoadContext(typeof(Instruments).Assembly) is { IsCollectible: true } plugin)
        {
            plugin.Unloading += _ => meter.Dispose();
        }

        void Level(string name, string unit, string description, Func<IEnumerable<Measurement<long>>> read) =>
            TryCreate(() => meter.CreateObservableUpDownCounter(name, read, unit, description));

        Level("allocgen.buffer.count", "{buffer}", "Buffers that are in use or free.", () =>
            [.. Measure(r => r.Used, "used"), .. Measure(r => r.Free, "free"), .. Measure(r => r.Overflow, "overflow")]);
        Level("allocgen.pool.waiters", "{waiter}", "Callers that are queued for a sample.", () => Measure(r => r.Waiters));
        Level("allocgen.memory.retained", "By", "Memory that is held and not in use.", () => Measure(r => r.RetainedBytes));
        Level("allocgen.memory.reserved", "By", "Memory that is held, in use or not.", () => Measure(r => r.ReservedBytes));
        WaitTime = TryCreate(() => WaitHistogram.Create(meter, "allocgen.pool.wait.duration", "s",
            "How long callers queued for a sample."));
        Refusals = TryCreate(() => meter.CreateCounter<long>(
            "allocgen.pool.refusals", "{request}", "Requests that got no buffer, timeouts included."));
        Copies = TryCreate(() => meter.CreateCounter<long>(
            "allocgen.buffer.copies", "{copy}", "Copies made by MakeWritable, and whether each overflowed its pool."));
    }

    /// <summary>
    /// Instances of one class share a name, so they are added up: a listener keeps only one of two measurements with equal tags.
    /// </summary>
    private IEnumerable<Measurement<long>> Measure(Func<Readings, long?> figure, string? state = null) =>
        from source in Sources.Snapshot()
        let readings = source.Read()
        where figure(readings) is not null
        group figure(readings) by readings.Name into pool
        let sum = pool.Sum().GetValueOrDefault()
        select state is null
            ? new Measurement<long>(sum, Tag(pool.Key))
            : new Measurement<long>(sum, Tag(pool.Key), new("allocgen.buffer.state", state));
}
