namespace AllocGen.Tests.Support;

/// <summary>Calls a TryAcquire method for its answer alone, releasing whatever it gives.</summary>
internal static class Attempts
{
    public static bool Serves(this IBufferSource source, int size) => source.TryAcquire(size, out BufferRef buffer) && Ended(buffer);

    public static bool Serves(this SamplePool pool) => pool.TryAcquire(out BufferRef sample) && Ended(sample);

    public static bool Serves(this SamplePool pool, TimeSpan timeout, CancellationToken token = default) =>
        pool.TryAcquire(timeout, out BufferRef sample, token) && Ended(sample);

    private static bool Ended([Consumes] BufferRef buffer)
    {
        buffer.Release();
        return true;
    }
}
