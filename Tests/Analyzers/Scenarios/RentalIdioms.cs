using System.Text;

// Correct ArrayPool and MemoryPool code, in the shapes that libraries have.
static class RentalIdioms
{
    public static string StackOrRented(ReadOnlySpan<byte> utf8)
    {
        char[]? rented = null;
        Span<char> text = utf8.Length <= 128 ? stackalloc char[128] : (rented = ArrayPool<char>.Shared.Rent(utf8.Length));
        var result = new string(text[..Encoding.UTF8.GetChars(utf8, text)]);
        if (rented is not null) ArrayPool<char>.Shared.Return(rented);
        return result;
    }

    public static int SameThresholdTwice(int size)
    {
        byte[]? rented = size > 256 ? ArrayPool<byte>.Shared.Rent(size) : null;
        Span<byte> bytes = rented ?? stackalloc byte[256];
        bytes.Clear();
        if (size > 256) ArrayPool<byte>.Shared.Return(rented!);
        return size;
    }

    public static int FlagSaysRented(int size, byte[] scratch)
    {
        bool isRented = size > scratch.Length;
        byte[] bytes = isRented ? ArrayPool<byte>.Shared.Rent(size) : scratch;
        try { return bytes[0]; }
        finally { if (isRented) ArrayPool<byte>.Shared.Return(bytes); }
    }

    public static int ComparedWithTheCallers(int size, byte[] scratch)
    {
        byte[] bytes = scratch;
        if (size > bytes.Length) bytes = ArrayPool<byte>.Shared.Rent(size);
        int first = bytes[0];
        if (!ReferenceEquals(bytes, scratch)) ArrayPool<byte>.Shared.Return(bytes);
        return first;
    }

    public static void EmptyForNothing(Stream input, int size)
    {
        byte[] bytes = size == 0 ? [] : ArrayPool<byte>.Shared.Rent(size);
        input.ReadExactly(bytes, 0, size);
        if (bytes.Length > 0) ArrayPool<byte>.Shared.Return(bytes);
    }

    public static void EmptyIsReturnedToo(Stream input, int size)
    {
        byte[] bytes = Array.Empty<byte>();
        try
        {
            if (size > 0) bytes = ArrayPool<byte>.Shared.Rent(size);
            input.ReadExactly(bytes, 0, size);
        }
        finally { ArrayPool<byte>.Shared.Return(bytes); }
    }

    public static byte[] GrowsInALoop(Stream input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(256);
        try
        {
            int used = 0, read;
            while ((read = input.Read(bytes, used, bytes.Length - used)) > 0)
            {
                used += read;
                if (used < bytes.Length) continue;
                byte[] larger = ArrayPool<byte>.Shared.Rent(checked(used * 2));
                Buffer.BlockCopy(bytes, 0, larger, 0, used);
                byte[] old = bytes;
                bytes = larger;
                ArrayPool<byte>.Shared.Return(old);
            }

            return bytes.AsSpan(0, used).ToArray();
        }
        finally { ArrayPool<byte>.Shared.Return(bytes); }
    }

    public static int GrowsThroughARef(IEnumerable<int> values)
    {
        int[] items = ArrayPool<int>.Shared.Rent(4);
        int count = 0;
        foreach (int value in values)
        {
            if (count == items.Length) Grow(ref items);
            items[count++] = value;
        }

        ArrayPool<int>.Shared.Return(items);
        return count;
    }

    static void Grow<T>(ref T[] items)
    {
        T[] larger = ArrayPool<T>.Shared.Rent(items.Length * 2);
        items.CopyTo(larger, 0);
        ArrayPool<T>.Shared.Return(items);
        items = larger;
    }

    public static string RetriesUntilItFits(double value)
    {
        for (int size = 16; ; size *= 2)
        {
            char[] text = ArrayPool<char>.Shared.Rent(size);
            try
            {
                if (value.TryFormat(text, out int written)) return new string(text, 0, written);
            }
            finally { ArrayPool<char>.Shared.Return(text); }
        }
    }

    public static ValueTask FastPathOrFinishLater(Stream output, ReadOnlySpan<byte> bytes)
    {
        byte[] copy = ArrayPool<byte>.Shared.Rent(bytes.Length);
        bytes.CopyTo(copy);
        ValueTask write = output.WriteAsync(copy.AsMemory(0, bytes.Length));
        if (!write.IsCompletedSuccessfully) return Finish(write, copy);
        ArrayPool<byte>.Shared.Return(copy);
        return default;

        static async ValueTask Finish(ValueTask write, byte[] copy)
        {
            try { await write.ConfigureAwait(false); }
            finally { ArrayPool<byte>.Shared.Return(copy); }
        }
    }

    public static async Task LeftToTheCollectorOnTimeout(Stream input, Task timeout)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        Task<int> read = input.ReadAsync(bytes, 0, 64);
        if (await Task.WhenAny(read, timeout) != read) return;
        await read;
        ArrayPool<byte>.Shared.Return(bytes);
    }

    public static async Task<bool> LeftToTheCollectorWhenCancelled(Stream input, CancellationToken token)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        try { await input.ReadAsync(bytes, 0, 64).WaitAsync(token); }
        catch (OperationCanceledException) { return false; }
        ArrayPool<byte>.Shared.Return(bytes);
        return true;
    }

    public static void ReturnedByAContinuation(Stream output)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        output.WriteAsync(bytes, 0, 64).ContinueWith(static (_, state) => ArrayPool<byte>.Shared.Return((byte[])state!), bytes);
    }

    public static void NulledOnceHandedOn(Stream input, ChannelWriter<ArraySegment<byte>> output)
    {
        byte[]? bytes = ArrayPool<byte>.Shared.Rent(64);
        try
        {
            int read = input.Read(bytes, 0, 64);
            if (output.TryWrite(new ArraySegment<byte>(bytes, 0, read))) bytes = null;
        }
        finally { if (bytes != null) ArrayPool<byte>.Shared.Return(bytes); }
    }

    public static void ReturnedThroughItsSegment(Stream input)
    {
        ArraySegment<byte> segment = ReadSegment(input);
        try { Console.WriteLine(segment.Count); }
        finally { ArrayPool<byte>.Shared.Return(segment.Array!); }
    }

    static ArraySegment<byte> ReadSegment(Stream input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        try { return new(bytes, 0, input.Read(bytes, 0, 64)); }
        catch { ArrayPool<byte>.Shared.Return(bytes); throw; }
    }

    public static void ReturnedThroughItsMemory(int size)
    {
        Memory<byte> bytes = ArrayPool<byte>.Shared.Rent(size).AsMemory(0, size);
        bytes.Span.Clear();
        if (MemoryMarshal.TryGetArray<byte>(bytes, out var segment)) ArrayPool<byte>.Shared.Return(segment.Array!);
    }

    public static void OneForEachPlane(int planes)
    {
        var rows = new byte[planes][];
        for (int i = 0; i < planes; i++) rows[i] = ArrayPool<byte>.Shared.Rent(64);
        foreach (byte[] row in rows) ArrayPool<byte>.Shared.Return(row);
    }

    public static int SwapsTwoRows(int width, int height)
    {
        int[] previous = ArrayPool<int>.Shared.Rent(width), current = ArrayPool<int>.Shared.Rent(width);
        for (int y = 0; y < height; y++) (previous, current) = (current, previous);
        int last = previous[0];
        ArrayPool<int>.Shared.Return(previous);
        ArrayPool<int>.Shared.Return(current);
        return last;
    }

    public static IEnumerable<ReadOnlyMemory<byte>> LendsEachChunk(Stream input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        try
        {
            for (int read; (read = input.Read(bytes, 0, 64)) > 0;) yield return bytes.AsMemory(0, read);
        }
        finally { ArrayPool<byte>.Shared.Return(bytes); }
    }

    public static void WholeArrayIsFilled(Stream output)
    {
        byte[] zeros = ArrayPool<byte>.Shared.Rent(4096);
        Array.Clear(zeros);
        output.Write(zeros);
        ArrayPool<byte>.Shared.Return(zeros);
    }

    public static void WholeArrayIsTheDestination(Stream input, Stream output)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(4096);
        using (var scratch = new MemoryStream(bytes))
        {
            input.CopyTo(scratch);
            output.Write(bytes, 0, (int)scratch.Position);
        }

        ArrayPool<byte>.Shared.Return(bytes);
    }

    public static int PrefixIsReadFromTheWholeArray(Stream input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(4);
        input.ReadExactly(bytes, 0, 4);
        int value = BinaryPrimitives.ReadInt32BigEndian(bytes) + BitConverter.ToInt32(bytes);
        ArrayPool<byte>.Shared.Return(bytes);
        return value;
    }

    public static int LengthAfterTheReturn(int size)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(size);
        ArrayPool<byte>.Shared.Return(bytes);
        return bytes.Length;
    }

    public static void ParallelLoopFinishesFirst(int size)
    {
        int[] squares = ArrayPool<int>.Shared.Rent(size);
        Parallel.For(0, size, i => squares[i] = i * i);
        ArrayPool<int>.Shared.Return(squares);
    }

    public static void OptionalPool(ArrayPool<byte>? pool, int size)
    {
        byte[] bytes = pool?.Rent(size) ?? new byte[size];
        bytes[0] = 1;
        pool?.Return(bytes);
    }

    public static (IMemoryOwner<byte> Owner, Memory<byte> Bytes) OwnerTravelsWithItsView(Stream input)
    {
        IMemoryOwner<byte> owner = MemoryPool<byte>.Shared.Rent(64);
        return (owner, owner.Memory[..input.Read(owner.Memory.Span)]);
    }
}

ref struct TextBuilder(Span<char> initial)
{
    char[]? rented;
    Span<char> text = initial;
    int used;

    public void Append(char letter)
    {
        if (used == text.Length)
        {
            char[] larger = ArrayPool<char>.Shared.Rent(used * 2 + 1);
            text.CopyTo(larger);
            char[]? old = rented;
            text = rented = larger;
            if (old != null) ArrayPool<char>.Shared.Return(old);
        }

        text[used++] = letter;
    }

    public override string ToString()
    {
        string result = text[..used].ToString();
        Dispose();
        return result;
    }

    public void Dispose()
    {
        char[]? old = rented;
        this = default;
        if (old != null) ArrayPool<char>.Shared.Return(old);
    }

    public static string Use()
    {
        var builder = new TextBuilder(stackalloc char[8]);
        builder.Append('a');
        return builder.ToString();
    }
}

sealed class GuardedByAFlag : MemoryStream
{
    readonly byte[] block = ArrayPool<byte>.Shared.Rent(64);
    int disposed;

    protected override void Dispose(bool disposing)
    {
        if (disposing && Interlocked.Exchange(ref disposed, 1) == 0) ArrayPool<byte>.Shared.Return(block);
        base.Dispose(disposing);
    }
}

sealed class CountsItsHolders : IDisposable
{
    readonly byte[] block = ArrayPool<byte>.Shared.Rent(64);
    int holders = 1;

    public void Retain() => Interlocked.Increment(ref holders);

    public void Dispose()
    {
        if (Interlocked.Decrement(ref holders) == 0) ArrayPool<byte>.Shared.Return(block);
    }
}

sealed class ResetsToEmpty<T> : IDisposable
{
    static readonly T[] None = [];
    T[] items = None;

    public void Reserve(int size)
    {
        Dispose();
        items = ArrayPool<T>.Shared.Rent(size);
    }

    public void Dispose()
    {
        if (items.Length > 0) ArrayPool<T>.Shared.Return(items, clearArray: true);
        items = None;
    }
}

sealed class LendsItsFieldForOneCall
{
    byte[]? scratch;

    public void Process(Stream input)
    {
        scratch = ArrayPool<byte>.Shared.Rent(64);
        try { Step(input); }
        finally
        {
            ArrayPool<byte>.Shared.Return(scratch);
            scratch = null;
        }
    }

    void Step(Stream input) => input.ReadExactly(scratch!, 0, 64);
}
