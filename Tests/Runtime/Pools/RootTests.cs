using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

/// <summary>What the runtime must not keep alive.</summary>
[Collection(nameof(Alone))]
public sealed class RootTests
{
    private static readonly AsyncLocal<object> s_local = new();

    [Fact]
    public void A_dead_threads_state_is_collected()
    {
        using var pool = new Frames();
        Eventually.Collected(UseOnThreadWithState(pool));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_plugin_unloads_with_its_own_copy_of_the_runtime_or_the_hosts(bool ownCopy) => Eventually.Collected(RunPlugin(ownCopy));

    [Fact]
    public void Making_a_pool_costs_no_more_among_many()
    {
        // Around a power of two, where a table is at its fullest.
        List<OpenPool> live = [.. Enumerable.Range(0, 4090).Select(_ => new OpenPool())];
        for (int more = 0; more < 10; more++)
        {
            live.Add(new OpenPool());
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int round = 0; round < 200; round++) new OpenPool().Dispose();
            Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 200, 0, 4000);
        }

        live.ForEach(pool => pool.Dispose());
    }

    internal static void UseEverything()
    {
        using var pool = new OneSlot();
        using var manager = new Messages();
        OneSlot.Sample held = pool.Acquire();
        ValueTask<OneSlot.Sample> waiter = pool.AcquireAsync();
        Assert.False(pool.Serves(TimeSpan.FromMilliseconds(1)));
        using (OneSlot.Sample share = held.AddRef()) share.AddRef().MakeWritable().Release();
        held.Release();
        Eventually.Completed(waiter).Release();
        manager.Acquire(1).Release();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseOnThreadWithState(Frames pool)
    {
        var state = new WeakReference(null);
        var thread = new Thread(() =>
        {
            state.Target = s_local.Value = new object();
            pool.Acquire().Release();
        });
        thread.Start();
        thread.Join();
        return state;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference RunPlugin(bool ownCopy)
    {
        var context = new AssemblyLoadContext("plugin", isCollectible: true);
        if (ownCopy) context.LoadFromAssemblyPath(typeof(BufferRef).Assembly.Location);
        context.LoadFromAssemblyPath(typeof(RootTests).Assembly.Location).GetType(typeof(RootTests).FullName!)!
            .GetMethod(nameof(UseEverything), BindingFlags.NonPublic | BindingFlags.Static)!.Invoke(null, null);
        context.Unload();
        return new WeakReference(context, trackResurrection: true);
    }
}
