using AllocGen.Tests.Support;

namespace AllocGen.Tests.Allocators;

[Collection(nameof(Alone))]
public sealed partial class RegistryTests
{
    [Fact]
    public void System_and_native_memory_are_registered_from_the_start()
    {
        Assert.Equal([Allocator.SystemMemory, Allocator.SystemMemory, Allocator.SystemMemory],
            [Allocator.Default, Allocator.Find(null), Allocator.Find("SystemMemory")]);
        Assert.Same(Allocator.NativeMemory, Allocator.Find("NativeMemory"));
        Assert.All(["", "Unheard of"], name => Assert.Null(Allocator.Find(name)));
    }

    [Fact]
    public void The_constructor_wins_over_the_latest_registration_which_wins_over_the_default()
    {
        Allocator.Register("Named", Allocator.SystemMemory);
        Allocator.Register("Named", new ProbeAllocator());
        Allocator.Default = Allocator.NativeMemory;
        try
        {
            Assert.Same(Allocator.NativeMemory, Allocator.Find(null));
            IBufferSource[] sources =
            [
                new NamedPool(Allocator.SystemMemory), new NamedPool(), new OneSlot(), new NamedManager(Allocator.SystemMemory),
                    new NamedManager(), new OpenManager(),
            ];
            Assert.All(sources, (source, index) =>
            {
                using var owner = (IDisposable)source;
                Assert.True(source.TryAcquire(1, out BufferRef buffer));
                using (buffer)
                {
                    Assert.Equal((index % 3) switch { 0 => "SystemMemory", 1 => "Probe", _ => "NativeMemory" }, buffer.MemoryType);
                }

            });
        }
        finally
        {
            Allocator.Default = Allocator.SystemMemory;
        }
    }

    [Fact]
    public void An_unregistered_name_fails_at_construction_and_lists_the_known_ones()
    {
        Misuse.Fails(BufferError.UnknownAllocator, () => new LostPool().Dispose(), nameof(LostPool), "Nowhere", "NativeMemory",
            "SystemMemory", "Register");
        Misuse.Fails(BufferError.UnknownAllocator, () => new LostManager().Dispose(), nameof(LostManager));
        new LostPool(Allocator.SystemMemory).Dispose();
    }

    [Fact]
    public void Nothing_is_registered_without_a_name_and_an_allocator()
    {
        Assert.Throws<ArgumentNullException>("name", () => Allocator.Register(null!, Allocator.SystemMemory));
        Assert.Throws<ArgumentException>("name", () => Allocator.Register("", Allocator.SystemMemory));
        Assert.Throws<ArgumentNullException>("allocator", () => Allocator.Register("SystemMemory", null!));
        Misuse.Rejects("value", () => Allocator.Default = null!, "Default");
        Assert.Same(Allocator.Default, Allocator.Find("SystemMemory"));
    }

    [Fact]
    public void Registrations_from_many_threads_are_all_kept()
    {
        Parallel.For(0, 200, index => Allocator.Register($"Parallel {index}", Allocator.NativeMemory));
        Assert.All(Enumerable.Range(0, 200), index => Assert.NotNull(Allocator.Find($"Parallel {index}")));
    }

    [SamplePool(Count = 1, Size = 8, Allocator = "Named")]
    private sealed partial class NamedPool;

    [BufferManager(Allocator = "Named")]
    private sealed partial class NamedManager;

    [SamplePool(Allocator = "Nowhere")]
    private sealed partial class LostPool;

    [BufferManager(Allocator = "Nowhere")]
    private sealed partial class LostManager;
}
