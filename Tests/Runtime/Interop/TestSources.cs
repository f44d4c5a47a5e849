namespace AllocGen.Tests.Interop;

[SamplePool(Count = 4, Size = 1024)]
internal sealed partial class KilobytePool;

[BufferManager]
internal sealed partial class ElasticBuffers;

/// <summary>A source as a user would write one, which gives whatever length it is told to.</summary>
internal sealed class WrappingSource(Func<int, int> length) : IBufferSource
{
    public int Outstanding { get; private set; }

    public bool TryAcquire(int size, out BufferRef buffer)
    {
        Outstanding++;
        buffer = BufferRef.Wrap(new byte[length(size)], () => Outstanding--);
        return true;
    }
}

internal static class TestBytes
{
    public static byte[] Of(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }
}
