namespace AllocGen.Benchmarks;

/// <summary>Allocations of 24 to 55 bytes, one byte written to each, and then a reset.</summary>
public class Arenas
{
    private const int Operations = 1024;

    private readonly Scratch _scratch = new();
    private readonly Pipelines.Sockets.Unofficial.Arenas.Arena<byte> _unofficial = new();

    [Benchmark(OperationsPerInvoke = Operations)]
    public void AllocGen()
    {
        for (int i = 0; i < Operations; i++) _scratch.Allocate(24 + (i & 31))[0] = 1;
        _scratch.Reset();
    }

    [Benchmark(OperationsPerInvoke = Operations)]
    public void PipelinesSocketsUnofficial()
    {
        for (int i = 0; i < Operations; i++) _unofficial.Allocate(24 + (i & 31)).FirstSpan[0] = 1;
        _unofficial.Reset();
    }
}
