using System.Buffers;
using static AllocGen.Tests.Faults.Contract;

namespace AllocGen.Tests;

/// <summary>Writers, sequences, rentals, allocators and arenas, with a fault at each allocation and callback in turn.</summary>
public class AdapterFaultTests
{
    public static TheoryData<string, FaultKind> Cases
    {
        get
        {
            TheoryData<string, FaultKind> cases = new()
            {
                { nameof(SharedSegment), FaultKind.OutOfMemory },
                { nameof(Arenas), FaultKind.Callback },
            };
            foreach (string scenario in new[] { nameof(Messages), nameof(Rentals) })
            {
                foreach (FaultKind kind in Enum.GetValues<FaultKind>().Except([FaultKind.Interrupt])) cases.Add(scenario, kind);
            }

            return cases;
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void Nothing_is_lost(string scenario, FaultKind kind)
    {
        int faults = (int)InstrumentedCopy.Call(typeof(AdapterFaultTests), nameof(Run), scenario, kind.ToString())!;
        Assert.True(faults > 0, "The scenario has no place for this kind of fault, so it tests nothing.");
    }

    public static int Run(string scenario, string kind) => Explore.WithFaults(Enum.Parse<FaultKind>(kind), scenario switch
    {
        nameof(Messages) => Messages,
        nameof(Rentals) => Rentals,
        nameof(Arenas) => Arenas,
        _ => SharedSegment,
    });

    private static void Messages() => OnAllocator(memory =>
    {
        if (Attempt(() => new BufferWriter(memory, segmentSize: 4)) is not { } writer) return;
        var held = new List<IDisposable?> { writer };
        var written = new List<byte>();
        for (byte value = 0; value < 10; value++)
        {
            if (Attempt(() => writer.Write([value]))) written.Add(value);
        }

        int cut = written.Count / 2;
        if (Attempt(() => writer.Detach(cut)) is { } message)
        {
            held.Add(message);
            held.Add(Attempt(() => message.Share(0, cut)));
            held.Add(Attempt(message.AsStream));
            held.Add(Attempt(() => message.ToBuffer(memory)));
            Assert.Equal(written[..cut], message.Bytes.ToArray());
            written.RemoveRange(0, cut);
            if (TryAcquire(memory, 3) is { IsDefault: false } more) Attempt(() => message.Append(more));
        }

        Assert.Equal(written.Count, writer.Length);
        if (Attempt(() => writer.Written.ToArray()) is { } kept) Assert.Equal(written, kept);
        foreach (IDisposable holder in held.OfType<IDisposable>()) Release(holder.Dispose);
    });

    private static void Rentals() => OnAllocator(memory =>
    {
        IMemoryOwner<byte>? rental = Attempt(() => memory.AsMemoryPool(preferredSize: 8).Rent(1));
        BufferRef buffer = Attempt(() => memory.Allocate(4, new() { Zero = Zeroing.All | Zeroing.OnRelease }));
        Stream? stream = buffer.IsDefault ? null : Attempt(buffer.AsStream);
        Release(buffer.Dispose);
        Release(() => stream?.Dispose());
        Release(() => rental?.Dispose());
    });

    // An arena reserves room in its lists ahead, and the instrumented copy takes even a push that has room for an allocation.
    private static void Arenas()
    {
        var memory = new CountingAllocator { OnHook = Fault.Calling };
        var arena = new TestArena(memory);
        Fault.During(() =>
        {
            foreach (int size in new[] { 40, 40, 200, 8 })
            {
                (long inUse, long reserved) = (arena.BytesInUse, arena.BytesReserved);
                if (!Attempt(() => { arena.Allocate(size); })) Assert.Equal((inUse, reserved), (arena.BytesInUse, arena.BytesReserved));
                Assert.Equal(memory.LiveBytes, arena.BytesReserved);
            }

            Release(arena.Reset);
            Release(arena.Dispose);
        });
        Assert.Equal(0, memory.LiveBytes);
    }

    private static void SharedSegment()
    {
        using var segment = new SharedMemoryAllocator($"faults-{Guid.NewGuid():N}", capacity: 4096);
        Fault.During(() =>
        {
            BufferRef[] parts = [TryAcquire(segment, 10), Attempt(() => segment.Allocate(10, new() { Alignment = 256 }))];
            foreach (BufferRef part in parts) Release(part.Dispose);
        });
        segment.Allocate(4096).Release();
    }

    private static void OnAllocator(Action<Allocator> program)
    {
        var memory = new CountingAllocator(mapOnly: Race.Pick(true, false)) { OnHook = Fault.Calling };
        Fault.During(() => program(memory));
        Assert.Equal((0, 0), (memory.LiveBytes, memory.OpenMaps));
    }

    private sealed class TestArena(Allocator allocator) : Arena(blockSize: 64, allocator);
}
