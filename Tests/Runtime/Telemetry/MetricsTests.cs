using System.Diagnostics.Metrics;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Telemetry;

[Collection(nameof(Alone))]
public sealed partial class MetricsTests : IDisposable
{
    private readonly MeterListener _listener = new();
    private readonly List<Instrument> _instruments = [];
    private readonly List<(string Name, double Value, Dictionary<string, object?> Tags)> _measurements = [];

    public MetricsTests()
    {
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name != "AllocGen") return;
            _instruments.Add(instrument);
            listener.EnableMeasurementEvents(instrument);
        };
        _listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Record(instrument, value, tags));
        _listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Record(instrument, value, tags));
        _listener.Start();
    }

    public void Dispose() => _listener.Dispose();

    [Fact]
    public void Every_instrument_has_a_conventional_name_a_unit_and_a_description()
    {
        using var pool = new Pool();
        Assert.Equal(7, _instruments.Count);
        Assert.All(_instruments, instrument => Assert.Matches(
            @"^allocgen(\.[a-z]+)+ (s|By|\{[a-z]+\}) .+\.$", $"{instrument.Name} {instrument.Unit} {instrument.Description}"));
    }

    [Fact]
    public void The_levels_of_pools_of_one_class_add_up_until_they_are_disposed()
    {
        using (Pool first = new(), second = new())
        {
            using Pool.Sample held = first.Acquire();
            Assert.Equal((1, 3, 300, 400), Levels<Pool>());
            second.Decommit();
            Assert.Equal((1, 1, 100, 200), Levels<Pool>());
        }

        Assert.Equal((0, 0, 0, 0), Levels<Pool>());
    }

    [Fact]
    public void The_wait_histogram_advises_buckets_for_seconds()
    {
        using var pool = new Pool();
        IReadOnlyList<double> buckets = _instruments.OfType<Histogram<double>>().Single().Advice!.HistogramBucketBoundaries!;
        Assert.True(buckets[0] < 0.001 && buckets[^1] >= 10);
    }

    [Fact]
    public void Copies_from_outside_a_pool_are_in_its_levels()
    {
        using var pool = new Pool();
        using Pool.Sample first = pool.Acquire(), second = pool.Acquire(), copy = first.Copy();
        Assert.Equal((2, 0, 0, 300), Levels<Pool>());
        Assert.Equal(1,
            _measurements.Single(each => each.Tags.ContainsValue("overflow") && each.Tags.ContainsValue("MetricsTests.Pool")).Value);
    }

    [Fact]
    public void A_manager_reports_its_buffers_bytes_and_refusals()
    {
        using var manager = new Manager();
        using Manager.Sample held = manager.Acquire(1024);
        manager.Acquire(64).Release();
        Assert.Equal((1, 1, 64, 1088), Levels<Manager>());
        Assert.False(manager.Serves(2048));
        Misuse.Fails(BufferError.Exhausted, () => manager.Acquire(2048).Release());
        Assert.Equal([1, 1], Values<Manager>("allocgen.pool.refusals"));
    }

    [Fact]
    public void An_arena_reports_its_bytes()
    {
        using var arena = new Scratch();
        arena.Allocate(24).Clear();
        Assert.Equal((0, 0, 1000, 1024), Levels<Scratch>());
    }

    [Fact]
    public async Task Waiters_and_their_waits_are_reported()
    {
        using var pool = new Pool(new PoolProperties(1, 8));
        Pool.Sample held = pool.Acquire();
        Task<Pool.Sample> blocking = Eventually.Queued(pool, () => pool.Acquire()), awaiting = pool.AcquireAsync().Bounded();
        _listener.RecordObservableInstruments();
        Assert.Equal([2], Values<Pool>("allocgen.pool.waiters"));
        held.Release();
        (await blocking).Release();
        (await awaiting).Release();
        Assert.Equal([true, true], Values<Pool>("allocgen.pool.wait.duration").Select(seconds => seconds is > 0 and < 60));
        Assert.Empty(Values<Pool>("allocgen.pool.refusals"));
    }

    [Fact]
    public async Task Each_request_that_a_pool_turns_down_is_one_refusal()
    {
        using var pool = new Pool(new PoolProperties(1, 8));
        using Pool.Sample held = pool.Acquire();
        Assert.False(pool.Serves() || pool.Serves(TimeSpan.Zero) || pool.Serves(1));
        Assert.Throws<TimeoutException>(() => pool.Acquire(TimeSpan.FromTicks(1)).Release());
        Task blocking = Eventually.Queued(pool, () => pool.Acquire()), awaiting = pool.AcquireAsync().Bounded();
        pool.Decommit();
        await Assert.ThrowsAsync<BufferException>(() => blocking);
        await Assert.ThrowsAsync<BufferException>(() => awaiting);
        Assert.Equal(6, Values<Pool>("allocgen.pool.refusals").Sum());
        Assert.Equal(3, Values<Pool>("allocgen.pool.wait.duration").Count);
    }

    [Fact]
    public void Copies_on_write_are_counted_with_those_that_overflowed()
    {
        using var pool = new Pool();
        using Pool.Sample sample = pool.Acquire().MakeWritable(), pooled = sample.AddRef().MakeWritable();
        sample.AddRef().MakeWritable().Release();
        sample.AddRef().MakeWritable().Release();
        sample.Copy().Release();
        Assert.Equal([1], Values<Pool>("allocgen.buffer.copies", ("allocgen.copy.overflowed", false)));
        Assert.Equal([1, 1], Values<Pool>("allocgen.buffer.copies", ("allocgen.copy.overflowed", true)));
        Assert.Empty(Values<Pool>("allocgen.pool.refusals"));
    }

    [Fact]
    public void The_fast_path_measures_nothing()
    {
        using var pool = new Pool();
        using var manager = new Manager();
        for (int round = 0; round < 100; round++)
        {
            pool.Acquire().Release();
            manager.Acquire(8).Release();
        }

        Assert.Empty(_measurements);
    }

    private void Record(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags)
    {
        lock (_measurements) _measurements.Add((instrument.Name, value, new(tags.ToArray())));
    }

    private (double Used, double Free, double Retained, double Reserved) Levels<TSource>()
    {
        _measurements.Clear();
        _listener.RecordObservableInstruments();
        return (
            Values<TSource>("allocgen.buffer.count", ("allocgen.buffer.state", "used")).SingleOrDefault(),
            Values<TSource>("allocgen.buffer.count", ("allocgen.buffer.state", "free")).SingleOrDefault(),
            Values<TSource>("allocgen.memory.retained").SingleOrDefault(),
            Values<TSource>("allocgen.memory.reserved").SingleOrDefault());
    }

    private List<double> Values<TSource>(string name, params (string Key, object Value)[] tags) =>
    [
        .. from measurement in _measurements
           where measurement.Name == name
               && $"{nameof(MetricsTests)}.{typeof(TSource).Name}".Equals(measurement.Tags["allocgen.pool.name"])
           where tags.All(tag => tag.Value.Equals(measurement.Tags[tag.Key]))
           select measurement.Value,
    ];

    [SamplePool(Count = 2, Size = 100)]
    private sealed partial class Pool;

    [BufferManager(MaxBytes = 2048)]
    private sealed partial class Manager;

    [Arena(BlockSize = 1024)]
    private sealed partial class Scratch;
}
