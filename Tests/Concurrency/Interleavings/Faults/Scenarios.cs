using System.Diagnostics.Metrics;
using static AllocGen.Tests.Faults.Contract;

namespace AllocGen.Tests.Faults;

/// <summary>
/// Programs that go on through a fault, and then check that no buffer is lost or has two owners, and that the budgets balance.
/// </summary>
/// <remarks>A waiter that sleeps beside a free sample shows as a deadlock, or as a task that is still pending.</remarks>
internal static class Scenarios
{
    public static readonly Dictionary<string, Action> All = new()
    {
        ["a pool's references"] = () => OnPool(3, UseReferences),
        ["a pool's maps"] = () => OnPool(2, UseMaps),
        ["a pool on three threads"] = () => OnPool(2, Recommit),
        ["blocking waiters"] = () => OnPool(1, WaitBlocking),
        ["async waiters"] = () => OnPool(1, WaitAsync),
        ["a decommit"] = Decommit,
        ["a pool's whole life"] = () => Live(memory => new TestPool(new() { Count = 2, Size = 16 }, memory)),
        ["a manager's references"] = () => OnManager(UseReferences),
        ["a manager's maps"] = () => OnManager(UseMaps),
        ["a manager on two threads"] = () => OnManager(manager => Race.Run(() => Churn(manager), () => Churn(manager))),
        ["a manager's budget"] = () => OnManager(Squeeze),
        ["a manager's whole life"] = () => Live(memory => new TestManager(new() { Count = 2, Size = 16, TrackLeaks = true }, memory)),
    };

    /// <summary>Runs a scenario with a fault at each place in turn, and returns how many runs had one.</summary>
    public static int Run(string name, string kind)
    {
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) =>
        {
            if (instrument.Meter.Name == "AllocGen") self.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((_, _, _, _) => Fault.Calling());
        listener.SetMeasurementEventCallback<double>((_, _, _, _) => Fault.Calling());
        listener.Start();
        return Explore.WithFaults(Enum.Parse<FaultKind>(kind), All[name]);
    }

    private static TestPool CreatePool(int count)
    {
        Zeroing zero = Race.Pick(Zeroing.None, Zeroing.Payload | Zeroing.OnRelease);
        Seating seating = Race.Pick(Seating.Stacked, Seating.Contested);
        TestPool pool = TestPool.Create(count, seating, zero, mapOnly: Race.Pick(true, false), trackLeaks: Race.Pick(true, false));
        pool.Memory.OnHook = Fault.Calling;
        if (Race.Pick(true, false)) pool.SampleReturned += (_, _) => Fault.Calling();
        return pool;
    }

    private static void OnPool(int count, Action<TestPool> program)
    {
        TestPool pool = CreatePool(count);
        Fault.During(() => program(pool));
        Assert.Equal(0, pool.OverflowCount);
        Assert.Empty(pool.GetOutstanding());
        Assert.EndsWith("Waiters = 0", pool.ToString(), StringComparison.Ordinal);
        pool.AssertWhole();
    }

    private static void OnManager(Action<TestManager> program)
    {
        TestManager manager = TestManager.Create(Race.Pick(0, 2), Race.Pick(Seating.Stacked, Seating.Contested), budget: 6, retained: 3);
        manager.Memory.OnHook = Fault.Calling;
        Fault.During(() => program(manager));
        manager.AssertWhole();
    }

    private static void Churn(IBufferSource source)
    {
        for (int round = 0; round < 2; round++) ReleaseAll([TryAcquire(source, 1), TryAcquire(source, 1), TryAcquire(source, 1)]);
    }

    private static void Recommit(TestPool pool)
    {
        Race.Run(() => Churn(pool), () => Churn(pool), () =>
        {
            Release(pool.Decommit);
            Attempt(pool.Commit);
        });
        Fault.End();
        pool.Commit();
    }

    private static void UseReferences(IBufferSource source)
    {
        BufferRef first = TryAcquire(source, 8);
        if (first.IsDefault) return;

        // More shares than the buffer has cells for, more copies than a pool has samples, and more moves than a stamp counts.
        List<BufferRef> held = [.. Enumerable.Range(0, CellState.ShareCount + 2).Select(_ => Attempt(first.AddRef))];
        held[0] = Replace(held[0], share => share.MakeWritable());
        held[1] = Replace(held[1], share => share.Grow(12));
        held[0] = Replace(held[0], copy => copy.Grow(16));
        held.Add(Attempt(first.Copy));
        held.Add(Attempt(() => first.Concat(first)));
        for (int move = 0; move < 10; move++) first = Replace(first, reference => reference.Move());
        Release(first.Release);
        Race.On(1, () => ReleaseAll(held));
    }

    private static void UseMaps(IBufferSource source)
    {
        BufferRef buffer = TryAcquire(source, 8);
        if (buffer.IsDefault) return;

        WriteMap outer = Attempt(buffer.MapReadWrite);
        ReadMap inner = Attempt(buffer.MapRead);
        Release(outer.Dispose);
        Release(inner.Dispose);
        BufferRef share = Attempt(buffer.AddRef);
        ReadMap own = Attempt(buffer.MapRead), shared = share.IsDefault ? default : Attempt(share.MapRead);
        foreach (BufferRef reference in new[] { Attempt(buffer.AddRef), share, buffer }) Release(reference.Dispose);
        Release(own.Dispose);
        Release(shared.Dispose);
    }

    private static void WaitBlocking(TestPool pool)
    {
        using var cancellation = new CancellationTokenSource();
        BufferRef held = TryAcquire(pool, 1);
        Race.Run(
            () =>
            {
                if (Race.Pick(true, false)) Cancellation.Request(cancellation);
                Release(held.Dispose);
            },
            () => Release(Attempt(() => pool.Acquire(), blocks: true).Dispose),
            () => Release(Attempt(() => UnlessGivenUp(() => pool.Acquire(cancellation.Token)), blocks: true).Dispose),
            () => Release(Attempt(() => UnlessGivenUp(() => pool.Acquire(TimeSpan.FromMilliseconds(1))), blocks: true).Dispose));
    }

    private static void WaitAsync(TestPool pool)
    {
        using var cancellation = new CancellationTokenSource();
        BufferRef held = TryAcquire(pool, 1);
        var context = new PumpedContext();
        int waiting = 0;
        foreach (TimeSpan timeout in new[] { Timeout.InfiniteTimeSpan, TimeSpan.FromSeconds(1), Timeout.InfiniteTimeSpan })
        {
            ValueTask<BufferRef> task = pool.AcquireAsync(timeout, waiting++ == 2 ? cancellation.Token : default);
            context.Await(task, () =>
            {
                waiting--;
                Release(Attempt(() => UnlessGivenUp(() => task.Result)).Dispose);
            });
        }

        if (Race.Pick(true, false)) Cancellation.Request(cancellation);
        Release(held.Dispose);
        context.Pump();

        // A continuation for which there was no memory is posted again from the thread pool.
        Fault.End();
        while (ThreadPool.TryRunOne()) context.Pump();
        Assert.Equal(context.Refused, waiting);
    }

    private static void Decommit()
    {
        TestPool pool = CreatePool(2);
        BufferRef first = pool.Take(), second = pool.Take();
        BufferSourceLease lease = pool.Lease();
        ValueTask<BufferRef>[] waiters = [pool.AcquireAsync(), pool.AcquireAsync()];
        var context = new PumpedContext();
        context.Await(waiters[0], () => { });
        Task? freed = null;
        Fault.During(() =>
        {
            Release(lease.Dispose);
            freed = Attempt(() => pool.DecommitAsync());
            Race.Run(() => Release(first.Release), () => Release(second.Release), () => Release(pool.Dispose));
        });

        // A waiter is served if a release came before the pool closed.
        foreach (ValueTask<BufferRef> waiter in waiters)
        {
            Assert.True(waiter.IsCompleted, "A waiter outlived its pool.");
            if (waiter.IsCompletedSuccessfully) waiter.Result.Release();
        }

        Assert.True(freed?.IsCompletedSuccessfully != false, "The decommit never finished.");
        pool.AssertFreed();
    }

    private static void Squeeze(TestManager manager)
    {
        Churn(manager);
        ReleaseAll([TryAcquire(manager, 2 * TestManager.Unit), TryAcquire(manager, 4 * TestManager.Unit)]);
        Churn(manager);
        Timer.Latest!.Fire();
        Release(manager.Trim);
    }

    private static void Live<TSource>(Func<CountingAllocator, TSource> create) where TSource : class, IBufferSource, IDisposable
    {
        var memory = new CountingAllocator { OnHook = Fault.Calling };
        Fault.During(() =>
        {
            if (Attempt(() => create(memory)) is not { } source) return;
            Churn(source);
            BufferRef last = TryAcquire(source, 1);
            Release(source.Dispose);
            Release(last.Dispose);
        });
        Assert.Equal(0, memory.LiveBytes);
    }

    private static void ReleaseAll(List<BufferRef> references)
    {
        foreach (BufferRef reference in references.Where(reference => !reference.IsDefault)) Release(reference.Release);
    }

    private static BufferRef UnlessGivenUp(Func<BufferRef> acquire)
    {
        try
        {
            return acquire();
        }
        catch (Exception error) when (error is OperationCanceledException or TimeoutException)
        {
            return default;
        }
    }

    /// <summary>A user's context, which takes a lock of its own and may refuse.</summary>
    private sealed class PumpedContext : SynchronizationContext
    {
        private readonly Queue<Action> _posted = new();

        public int Refused { get; private set; }

        public override void Post(SendOrPostCallback d, object? state)
        {
            Fault.Blocking();
            Refused++;
            Fault.Calling();
            Refused--;
            _posted.Enqueue(() => d(state));
        }

        public void Await(ValueTask<BufferRef> task, Action continuation)
        {
            if (task.IsCompleted)
            {
                continuation();
                return;
            }

            SetSynchronizationContext(this);
            task.GetAwaiter().UnsafeOnCompleted(continuation);
            SetSynchronizationContext(null);
        }

        public void Pump()
        {
            while (_posted.TryDequeue(out Action? next)) next();
        }
    }
}
