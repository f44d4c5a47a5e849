using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AllocGen.Tests;

public sealed class LeakScopeTests
{
    [Fact]
    public void Every_sources_leaks_are_listed_with_the_line_that_acquired_them()
    {
        using var pool = new OneSlot();
        using var manager = new OpenManager();
        using var scope = new LeakScope();
        int line = Line();
        BufferRef pooled = pool.Acquire();
        BufferRef overflow = pooled.Copy();
        BufferRef managed = manager.Acquire(1);
        BufferRef allocated = Allocator.NativeMemory.Allocate(1);
        IDisposable rented = manager.AsMemoryPool().Rent(1);
        _ = BufferRef.Empty.AddRef();

        Assert.Equal(Enumerable.Range(line + 1, 5), scope.GetOutstanding().Select(leak => leak.Line));
        Assert.Equal([line + 1, line + 2], pool.GetOutstanding().Select(leak => leak.Line));
        Assert.Equal([line + 3, line + 5], manager.GetOutstanding().Select(leak => leak.Line));
        Misuse.Fails(BufferError.Leaked, scope.ThrowIfLeaked, "5 buffers", "1 of OneSlot, acquired in LeakScopeTests.Every",
            $".cs:{line + 1}");

        Array.ForEach([pooled, overflow, managed, allocated, rented], each => each.Dispose());
        scope.ThrowIfLeaked();
    }

    [Fact]
    public void A_share_that_is_left_keeps_its_buffer_listed()
    {
        using var pool = new OneSlot();
        using var scope = new LeakScope();
        using (OneSlot.Sample sample = pool.Acquire()) sample.AddRef();
        Assert.Equal(nameof(A_share_that_is_left_keeps_its_buffer_listed), Assert.Single(scope.GetOutstanding()).Member);
    }

    [Fact]
    public async Task A_scope_sees_its_own_flow_and_the_scopes_inside_it()
    {
        using var manager = new OpenManager();
        var go = new TaskCompletionSource();
        Task stranger = go.Task.ContinueWith(_ => manager.Acquire(1), TaskScheduler.Default);
        using var outer = new LeakScope();
        go.SetResult();
        await stranger;

        var inner = new LeakScope();
        await Task.Run(() => manager.Acquire(1));
        inner.Dispose();
        manager.Acquire(1);
        Assert.Equal((2, 1, 3), (outer.GetOutstanding().Count, inner.GetOutstanding().Count, manager.OutstandingCount));
        Assert.All(outer.GetOutstanding(), leak => Assert.Equal(nameof(A_scope_sees_its_own_flow_and_the_scopes_inside_it), leak.Member));
    }

    [Fact]
    [SuppressMessage("Reliability", "CA2012", Justification = "The task is awaited late on purpose.")]
    public async Task A_waiters_sample_belongs_to_the_flow_and_the_line_that_asked_even_if_it_is_never_awaited()
    {
        using var pool = new OneSlot();
        OneSlot.Sample held = pool.Acquire();
        (LeakScope scope, ValueTask<OneSlot.Sample> task, int line) = await Task.Run(() => (new LeakScope(), pool.AcquireAsync(), Line()));
        held.Release();
        Assert.Equal((line, line), (Assert.Single(scope.GetOutstanding()).Line, Assert.Single(pool.GetOutstanding()).Line));

        OneSlot.Sample served = await task;
        Assert.Contains($".cs:{line}", Assert.Throws<TimeoutException>(() => pool.Acquire(TimeSpan.Zero)).Message,
            StringComparison.Ordinal);
        served.Release();
        scope.ThrowIfLeaked();
    }

    private static int Line([CallerLineNumber] int line = 0) => line;
}
