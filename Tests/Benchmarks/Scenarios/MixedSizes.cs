using System.Buffers;

namespace AllocGen.Benchmarks;

/// <summary>Sixteen buffers are acquired and then released, of sizes from 64 B to 64 KiB, even on a log scale.</summary>
public class MixedSizes
{
    private const int Operations = 1024;
    private const int Held = 16;

    private readonly int[] _sizes = Sizes();
    private readonly Manager _manager = new();
    private readonly Manager.Sample[] _samples = new Manager.Sample[Held];
    private readonly byte[][] _arrays = new byte[Held][];

    [Benchmark(OperationsPerInvoke = Operations)]
    public void AllocGen()
    {
        for (int first = 0; first < Operations; first += Held)
        {
            for (int i = 0; i < Held; i++)
            {
                Manager.Sample sample = _manager.Acquire(_sizes[first + i]);
                Workload.Write(sample.WritableSpan);
                _samples[i] = sample;
            }

            foreach (Manager.Sample sample in _samples) sample.Release();
        }
    }

    [Benchmark(OperationsPerInvoke = Operations)]
    public void ArrayPool()
    {
        for (int first = 0; first < Operations; first += Held)
        {
            for (int i = 0; i < Held; i++)
            {
                byte[] array = ArrayPool<byte>.Shared.Rent(_sizes[first + i]);
                Workload.Write(array.AsSpan(0, _sizes[first + i]));
                _arrays[i] = array;
            }

            foreach (byte[] array in _arrays) ArrayPool<byte>.Shared.Return(array);
        }
    }

    private static int[] Sizes()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, Operations).Select(_ => (int)(64 * Math.Pow(1024, random.NextDouble())))];
    }
}
