using System.Runtime.CompilerServices;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Telemetry;

public sealed partial class LeakTrackingTests
{
    [Fact]
    public async Task Each_way_of_acquiring_records_its_call_site_oldest_first()
    {
        using var pool = new GuardedFrames(new PoolProperties(5, 8));
        int line = Line();
        using GuardedFrames.Sample first = pool.Acquire();
        using GuardedFrames.Sample second = pool.Acquire(Eventually.Bound);
        using GuardedFrames.Sample third = await pool.AcquireAsync();
        using GuardedFrames.Sample fourth = pool.TryAcquire(out GuardedFrames.Sample tried) ? tried : default;
        using GuardedFrames.Sample fifth = pool.TryAcquire(Eventually.Bound, out GuardedFrames.Sample timed) ? timed : default;
        IReadOnlyList<OutstandingSample> sites = pool.GetOutstanding();
        Assert.Equal(Enumerable.Range(line + 1, 5), sites.Select(site => site.Line));
        Assert.All(sites, site =>
        {
            Assert.Equal(("LeakTrackingTests.cs", nameof(Each_way_of_acquiring_records_its_call_site_oldest_first)),
                (Path.GetFileName(site.File), site.Member));
            Assert.InRange(site.Age, TimeSpan.Zero, Eventually.Bound);
        });
        string message = Assert.Throws<TimeoutException>(() => pool.Acquire(TimeSpan.Zero).Release()).Message;
        Assert.Contains("5 of 5", message, StringComparison.Ordinal);
        Assert.All(sites, site => Assert.Matches($@"LeakTrackingTests\.cs:{site.Line}, [\d.]+ s ago", message));
    }

    [Fact]
    public void A_buffer_is_listed_once_until_its_last_reference_ends()
    {
        using var pool = new GuardedFrames();
        using var manager = new Tracked();
        (Func<BufferRef> Acquire, Func<IReadOnlyList<OutstandingSample>> List, int Line)[] sources =
        [
            (() => pool.Acquire(), pool.GetOutstanding, Line()),
            (() => manager.Acquire(10), manager.GetOutstanding, Line()),
            (() => manager.Acquire(10_000), manager.GetOutstanding, Line()),
        ];
        Assert.All([.. sources, .. sources], source =>
        {
            BufferRef buffer = source.Acquire();
            using (buffer.AddRef())
            {
                buffer.Move().Release();
                Assert.Equal(source.Line, Assert.Single(source.List()).Line);
            }

            Assert.Empty(source.List());
        });
    }

    [Fact]
    public void A_waiter_is_listed_from_the_moment_it_is_served()
    {
        using var pool = new GuardedFrames(new PoolProperties(1, 8));
        GuardedFrames.Sample held = pool.Acquire();
        int line = Line() + 1;
        ValueTask<GuardedFrames.Sample> waiter = pool.AcquireAsync();
        held.Release();
        Assert.Equal(line, Assert.Single(pool.GetOutstanding()).Line);
        using GuardedFrames.Sample served = Eventually.Completed(waiter);
        Assert.Equal(line, Assert.Single(pool.GetOutstanding()).Line);
    }

    [Fact]
    public void Leaks_are_listed_after_disposal_and_untyped_ones_have_no_site_unless_checked()
    {
        var pool = new GuardedFrames();
        var manager = new Tracked();
        pool.Acquire().Release();
        using BufferRef pooled = ((SamplePool)pool).Acquire(), managed = ((BufferManager)manager).Acquire(1);
        pool.Dispose();
        manager.Dispose();
        int line = CheckedMode.IsEnabled ? Line() - 3 : 0;
        Assert.Equal([line, line], pool.GetOutstanding().Concat(manager.GetOutstanding()).Select(site => site.Line));
    }

    [Fact]
    public void Without_tracking_nothing_is_listed_unless_checked()
    {
        using var pool = new Frames();
        using var manager = new Messages();
        using BufferRef pooled = pool.Acquire(), managed = manager.Acquire(1);
        Assert.Equal(CheckedMode.IsEnabled ? 2 : 0, pool.GetOutstanding().Count + manager.GetOutstanding().Count);
    }

    private static int Line([CallerLineNumber] int line = 0) => line;

    [BufferManager(TrackLeaks = true, MaxRetainedBytes = 1024)]
    private sealed partial class Tracked;
}
