using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed partial class AlignmentTests
{
    public static TheoryData<int> Alignments => [.. Enumerable.Range(0, 13).Select(power => 1 << power), 2 << 20];

    [Theory, MemberData(nameof(Alignments))]
    public void Payloads_are_aligned_and_never_overlap(int alignment)
    {
        var live = new List<BufferRef>();
        (int Size, int Prefix, int Padding)[] shapes = [(1, 0, 0), (7, 1, 3), (33, 13, 0), (4097, 4099, 5)];
        foreach (Allocator allocator in new[] { Allocator.SystemMemory, Allocator.NativeMemory })
        {
            foreach ((int size, int prefix, int padding) in shapes)
            {
                using var pool = new OpenPool(new PoolProperties(2, size, alignment, prefix, padding), allocator);
                live.AddRange([pool.Acquire(), pool.Acquire(),
                    allocator.Allocate(size, new() { Alignment = alignment, Prefix = prefix, Padding = padding })]);
                live.Add(live[^2].Copy());
                Assert.All(live[^4..], buffer => Assert.Equal((prefix, prefix + size + padding), (buffer.Offset, buffer.Capacity)));
            }
        }

        AssertAlignedAndApart(live, alignment);
    }

    [Fact]
    public void A_managers_payloads_are_aligned_and_never_overlap()
    {
        using var manager = new PageManager();
        AssertAlignedAndApart([.. Enumerable.Range(0, 40).Select(index => (BufferRef)manager.Acquire(index * index * 7))], 4096);
    }

    private static void AssertAlignedAndApart(List<BufferRef> live, int alignment)
    {
        nint[] addresses = [.. live.Select(Bytes.AddressOf)];
        Assert.All(addresses, address => Assert.Equal(0, address % alignment));
        Assert.All(live, (buffer, index) => Bytes.FillWhole(buffer, (byte)index));
        GC.Collect(2, GCCollectionMode.Forced, blocking: true, compacting: true);
        Assert.Equal(addresses, live.Select(Bytes.AddressOf));
        Assert.All(live, (buffer, index) => Assert.Equal(-1, Bytes.OfWhole(buffer).AsSpan().IndexOfAnyExcept((byte)index)));
        live.ForEach(buffer => buffer.Release());
    }

    [BufferManager(Alignment = 4096, Prefix = 13, Padding = 3)]
    private sealed partial class PageManager;
}
