namespace AllocGen.Tests.Interop;

public class FallbackTests
{
    [Fact]
    public void The_second_source_serves_only_what_the_first_refuses()
    {
        using var pool = new KilobytePool(new PoolProperties(Count: 1, Size: 1024));
        using var manager = new ElasticBuffers();
        var pair = pool.WithFallback(manager);

        using var tooLarge = Take(pair, 1025);
        using var fits = Take(pair, 100);
        using var poolIsEmpty = Take(pair, 100);
        Assert.Equal((1025, 100, 100), (tooLarge.Length, fits.Length, poolIsEmpty.Length));
        Assert.Equal((1, 2), (pool.OutstandingCount, manager.OutstandingCount));
    }

    [Fact]
    public void A_pair_reports_the_larger_limit_and_refuses_what_both_do()
    {
        using var small = new KilobytePool();
        using var large = new KilobytePool(new PoolProperties(Count: 1, Size: 2048));
        Assert.Equal((2048, 2048), (small.WithFallback(large).MaxBufferSize, large.WithFallback(small).MaxBufferSize));
        Assert.Throws<InvalidOperationException>(() => Take(small.WithFallback(large), 2049).Dispose());
    }

    [Fact]
    public void Arguments_are_checked()
    {
        var source = new WrappingSource(size => size);
        Assert.Throws<ArgumentNullException>("fallback", () => source.WithFallback(null!));
        Assert.Throws<ArgumentNullException>("source", () => ((IBufferSource)null!).WithFallback(source));
        Assert.Throws<ArgumentOutOfRangeException>("size", () => Take(source.WithFallback(source), -1).Dispose());
    }

    private static BufferRef Take(IBufferSource source, int size) =>
        source.TryAcquire(size, out var buffer) ? buffer : throw new InvalidOperationException();
}
