using System.Buffers;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

/// <summary>This assembly, loaded again as a plugin, unloads whatever it has done with managers.</summary>
[Collection(nameof(Alone))]
public sealed partial class PluginTests
{
    private static readonly List<Patient> s_kept = [];

    [Theory]
    [InlineData(nameof(DropsAManager), true)]
    [InlineData(nameof(KeepsAManager), true)]
    [InlineData(nameof(KeepsAManager), false)]
    [InlineData(nameof(WritesAMessage), true)]
    [InlineData(nameof(SeesTheHostsBufferAsItsOwnType), false)]
    public void A_plugin_unloads(string method, bool hasOwnAllocGen)
    {
        using var host = new OpenManager();
        Eventually.Collected(Run(method, hasOwnAllocGen, host));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference Run(string method, bool hasOwnAllocGen, BufferManager host)
    {
        var context = new AssemblyLoadContext("plugin", isCollectible: true);
        if (hasOwnAllocGen) context.LoadFromAssemblyPath(typeof(BufferRef).Assembly.Location);
        MethodInfo entry = context.LoadFromAssemblyPath(typeof(PluginTests).Assembly.Location)
            .GetType(typeof(PluginTests).FullName!)!
            .GetMethod(method, BindingFlags.NonPublic | BindingFlags.Static)!;
        entry.Invoke(null, entry.GetParameters() is [] ? [] : [host]);
        context.Unload();
        return new WeakReference(context, trackResurrection: true);
    }

    private static void DropsAManager() => new Patient().Acquire(1).Release();

    private static void KeepsAManager()
    {
        s_kept.Add(new Patient());
        s_kept[0].Acquire(1).Release();
    }

    private static void WritesAMessage()
    {
        using var manager = new Patient();
        using var writer = new BufferWriter(manager);
        writer.Write("hello"u8);
        writer.Detach(2).Dispose();
    }

    private static void SeesTheHostsBufferAsItsOwnType(BufferManager host)
    {
        using BufferRef<Own> items = host.Acquire<Own>(3);
        items.WritableMemory.Span.Clear();
    }

    private record struct Own(int Value);

    // Its timer would not fire by itself for half an hour.
    [BufferManager(IdleSeconds = 3600)]
    private sealed partial class Patient;
}
