using System.Diagnostics;
using System.Reflection;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Telemetry;

public sealed partial class DebuggerViewTests
{
    [Fact]
    public void A_sample_describes_itself_alive_or_not()
    {
        using var pool = new Frames();
        Frames.Sample sample = pool.Acquire();
        Assert.Equal("Frames: Length = 64, Offset = 8, Capacity = 76, References = 1", sample.ToString());
        sample.Release();
        Assert.Equal(("Ended reference", "Default reference"), (sample.ToString(), default(Frames.Sample).ToString()));
    }

    [Fact]
    public void Pools_and_managers_describe_themselves_in_every_state()
    {
        var pool = new Generic<int>();
        var manager = new OpenManager();
        Assert.Equal("DebuggerViewTests.Generic<Int32>: Decommitted, 0 of 0 out, Size = 0, Waiters = 0", pool.ToString());
        pool.SetProperties(new PoolProperties(3, 10));
        pool.Commit();
        using BufferRef pooled = pool.Acquire(), managed = manager.Acquire(128);
        manager.Acquire(64).Release();
        Assert.EndsWith(": Committed, 1 of 3 out, Size = 10, Waiters = 0", pool.ToString(), StringComparison.Ordinal);
        Assert.Equal("OpenManager: 1 out, OutstandingBytes = 128, RetainedBytes = 64", manager.ToString());
        pool.Dispose();
        manager.Dispose();
        Assert.All<object>([pool, manager], source => Assert.Contains("Disposed, 1 ", source.ToString(), StringComparison.Ordinal));
    }

    [Fact]
    public void An_arena_describes_itself_also_when_disposed()
    {
        var arena = new Scratch();
        arena.Allocate(16).Clear();
        Assert.EndsWith("Scratch: 16 bytes in use, 1024 reserved", arena.ToString(), StringComparison.Ordinal);
        arena.Dispose();
        Assert.Contains("Scratch", arena.ToString(), StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void The_debugger_view_never_throws_and_changes_nothing(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef buffer = origin.Acquire(3);
        using (AnyMap.Open(buffer, MapMode.Write))
        {
            Dictionary<string, object?> view = ViewOf(buffer);
            Assert.Equal((3, 1), (view["Length"], view["ReferenceCount"]));
            Assert.Equal(kind < OriginKind.DevicePool ? [0, 1, 2] : null, (byte[]?)view["Bytes"]);
        }

        buffer.Release();
#pragma warning disable ALG1003 // A debugger shows ended references too.
        Assert.All([buffer, default], ended => Assert.All(ViewOf(ended).Values, value => Assert.True(value is null or false)));
#pragma warning restore ALG1003
    }

    [Fact]
    public void A_typed_sample_shows_the_view_of_its_reference_and_none_of_the_properties_that_throw()
    {
        using var pool = new Frames();
        using Frames.Sample sample = pool.Acquire();
        sample.WritableHeader.MediaStart = 5;
        const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        Assert.All(typeof(Frames.Sample).GetProperties(Instance),
            property => Assert.Equal(DebuggerBrowsableState.Never, StateOf(property)));
        FieldInfo field = Assert.Single(typeof(Frames.Sample).GetFields(Instance));
        Assert.Equal(DebuggerBrowsableState.RootHidden, StateOf(field));
        Assert.Equal(new MediaHeader { MediaStart = 5 }, ViewOf((BufferRef)field.GetValue(sample)!)["Header"]);
    }

    private static DebuggerBrowsableState? StateOf(MemberInfo member) => member.GetCustomAttribute<DebuggerBrowsableAttribute>()?.State;

    /// <summary>The members that a debugger would evaluate and show.</summary>
    private static Dictionary<string, object?> ViewOf(BufferRef buffer)
    {
        Type proxy = Type.GetType(typeof(BufferRef).GetCustomAttribute<DebuggerTypeProxyAttribute>()!.ProxyTypeName, throwOnError: true)!;
        object view = Activator.CreateInstance(proxy, buffer)!;
        return proxy.GetProperties().ToDictionary(property => property.Name, property => property.GetValue(view));
    }

    [SamplePool]
    private sealed partial class Generic<T>;

    [Arena(BlockSize = 1024)]
    private sealed partial class Scratch;
}
