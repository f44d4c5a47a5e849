sealed class GrowingLineReader(Stream input) : IDisposable
{
    byte[]? bytes = ArrayPool<byte>.Shared.Rent(64);
    int used;

    void Grow()
    {
        byte[] old = bytes!;
        bytes = ArrayPool<byte>.Shared.Rent(old.Length * 2);
        old.AsSpan(0, used).CopyTo(bytes);
        ArrayPool<byte>.Shared.Return(old);
    }

    public string Read()
    {
        if (used == bytes!.Length) Grow();
        used += input.Read(bytes, used, bytes.Length - used);
        return System.Text.Encoding.UTF8.GetString(bytes, 0, used);
    }

    public int StaleAfterGrowth()
    {
        Span<byte> rest = bytes.AsSpan(used);
        Grow();
        return input.Read(rest); // warning ALG5003
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref bytes, null) is { } old) ArrayPool<byte>.Shared.Return(old);
    }
}

static class RentalQueries
{
    public static IEnumerable<int> LazyQuery(int count)
    {
        int[] numbers = ArrayPool<int>.Shared.Rent(count);
        IEnumerable<int> some = numbers.Take(count);
        ArrayPool<int>.Shared.Return(numbers);
        return some; // warning ALG5003
    }

    public static int[] EagerQuery(int count)
    {
        int[] numbers = ArrayPool<int>.Shared.Rent(count);
        int[] some = numbers.Take(count).Where(number => number > 0).ToArray();
        ArrayPool<int>.Shared.Return(numbers);
        return some;
    }
}
