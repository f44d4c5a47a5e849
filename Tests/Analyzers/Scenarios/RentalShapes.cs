using System.Security.Cryptography;
using System.Text;

// Rented arrays of objects, arrays that are taken whole, and fields that hold now a rented array and now another.
static class RentalShapes
{
    public sealed class Row
    {
        public int Key;
    }

    public sealed class KeepsOnlyASlice
    {
        Memory<Row> _rows;

        public void Start(int count) => _rows = ArrayPool<Row>.Shared.Rent(count).AsMemory()[..count];

        public void Finish()
        {
            if (MemoryMarshal.TryGetArray<Row>(_rows, out ArraySegment<Row> rows)) ArrayPool<Row>.Shared.Return(rows.Array!);
            _rows = default;
        }
    }

    public sealed class KeepsPairs
    {
        public ReadOnlyMemory<(string Name, int Value)> Pairs { get; private set; }

        public void Start(int count)
        {
            (string, int)[] pairs = ArrayPool<(string, int)>.Shared.Rent(count);
            Pairs = new ReadOnlyMemory<(string, int)>(pairs, 0, count);
        }
    }

    public sealed class WritesToAStream : IDisposable
    {
        byte[]? _bytes;

        public MemoryStream Open(int size)
        {
            Dispose();
            _bytes = ArrayPool<byte>.Shared.Rent(size);
            return new MemoryStream(_bytes);
        }

        public MemoryStream Reopen(int size)
        {
            if (_bytes != null) ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = ArrayPool<byte>.Shared.Rent(size);
            return new MemoryStream(_bytes);
        }

        public MemoryStream OpenOnce()
        {
            if (_bytes is null) _bytes = ArrayPool<byte>.Shared.Rent(64);
            return new MemoryStream(_bytes);
        }

        public void Dispose()
        {
            if (_bytes != null) ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = null;
        }
    }

    public sealed class GrowsWithoutReturning : IDisposable
    {
        byte[]? _bytes;

        public Span<byte> Reserve(int size)
        {
            if (_bytes == null || _bytes.Length < size) _bytes = ArrayPool<byte>.Shared.Rent(size); // warning ALG5001
            return _bytes;
        }

        public void Dispose()
        {
            if (_bytes != null) ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = null;
        }
    }

    public sealed class ReturnsEitherKind(int size) : IDisposable
    {
        byte[]? _bytes = size < 64 ? new byte[size] : ArrayPool<byte>.Shared.Rent(size);

        public void Dispose()
        {
            if (_bytes != null) ArrayPool<byte>.Shared.Return(_bytes); // warning ALG5004
            _bytes = null;
        }
    }

    public sealed class KnowsWhichKind(int size) : IDisposable
    {
        byte[]? _bytes = size < 64 ? new byte[size] : ArrayPool<byte>.Shared.Rent(size);

        public void Dispose()
        {
            if (_bytes != null && _bytes.Length >= 64) ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = null;
        }
    }

    public sealed class TellsItsOwnerWhichKind : IDisposable
    {
        byte[]? _bytes = ArrayPool<byte>.Shared.Rent(64);

        public bool IsFrozen { get; private set; }

        public void Freeze()
        {
            byte[] rented = _bytes!;
            _bytes = rented.AsSpan(0, 64).ToArray();
            IsFrozen = true;
            ArrayPool<byte>.Shared.Return(rented);
        }

        public void Dispose()
        {
            if (_bytes != null) ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = null;
        }
    }

    public sealed class NativeStream
    {
        public nint NextIn;
    }

    public static unsafe void LeavesAPinnedAddress(NativeStream stream)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        fixed (byte* start = bytes)
        {
            stream.NextIn = (nint)start;
        }

        ArrayPool<byte>.Shared.Return(bytes);
    }

    public static int ReadsRowsAfterReturning(int count)
    {
        Row[] rows = ArrayPool<Row>.Shared.Rent(count);
        Span<Row> used = rows.AsSpan(0, count);
        ArrayPool<Row>.Shared.Return(rows);
        return used[0].Key; // warning ALG5003
    }

    public static Row[] CopiesRows(int count)
    {
        Row[] rows = ArrayPool<Row>.Shared.Rent(count);
        try
        {
            return rows.AsSpan(0, count).ToArray();
        }
        finally
        {
            ArrayPool<Row>.Shared.Return(rows);
        }
    }

    public static Memory<byte> TakesAnItemThatIsAView(Memory<byte> bytes)
    {
        Memory<byte>[] parts = ArrayPool<Memory<byte>>.Shared.Rent(1);
        parts[0] = bytes;
        Memory<byte> first = parts.First();
        ArrayPool<Memory<byte>>.Shared.Return(parts);
        return first;
    }

    public static Memory<byte> DropsTheOwner(int size) => MemoryPool<byte>.Shared.Rent(size).Memory; // warning ALG5001

    static Memory<byte> Read(Stream input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        return bytes.AsMemory(0, input.Read(bytes, 0, 64));
    }

    public static int DropsTheViewOfAnArray(Stream input)
    {
        Memory<byte> bytes = Read(input); // warning ALG5001
        return bytes.Length;
    }

    public static int ReturnsTheArrayBehindAView(Stream input)
    {
        Memory<byte> bytes = Read(input);
        int length = bytes.Length;
        if (MemoryMarshal.TryGetArray<byte>(bytes, out ArraySegment<byte> array)) ArrayPool<byte>.Shared.Return(array.Array!);
        return length;
    }

    public static void Resizes(Stream input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(16);
        int filled = 0;
        while (input.Read(bytes, filled, bytes.Length - filled) is > 0 and int count)
        {
            filled += count;
            if (filled == bytes.Length) Array.Resize(ref bytes, filled * 2);
        }

        ArrayPool<byte>.Shared.Return(bytes); // warning ALG5004
    }

    public static int SortsAll(List<int> values)
    {
        int[] sorted = ArrayPool<int>.Shared.Rent(values.Count);
        values.CopyTo(sorted);
        Array.Sort(sorted); // warning ALG5005
        int median = sorted[values.Count / 2];
        ArrayPool<int>.Shared.Return(sorted);
        return median;
    }

    public static int SortsWhatWasFilled(List<int> values)
    {
        int[] sorted = ArrayPool<int>.Shared.Rent(values.Count);
        values.CopyTo(sorted);
        Array.Sort(sorted, 0, values.Count);
        int median = sorted[values.Count / 2];
        ArrayPool<int>.Shared.Return(sorted);
        return median;
    }

    public static long StreamsAllOfAFilledArray()
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(1);
        bytes[0] = 1;
        long length = new MemoryStream(bytes).Length; // warning ALG5005
        ArrayPool<byte>.Shared.Return(bytes);
        return length;
    }

    public static string JoinsAllAfterFillingAll(int size)
    {
        int[] numbers = ArrayPool<int>.Shared.Rent(size);
        Array.Fill(numbers, 7);
        string text = string.Join(",", numbers);
        ArrayPool<int>.Shared.Return(numbers);
        return text;
    }

    public static string JoinsAllAfterFillingAPart(int size)
    {
        int[] numbers = ArrayPool<int>.Shared.Rent(size);
        Array.Fill(numbers, 7, 0, size);
        string text = string.Join(",", numbers); // warning ALG5005
        ArrayPool<int>.Shared.Return(numbers);
        return text;
    }

    public static byte[] SignsAll(byte[] key, string text)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, bytes);
        byte[] signature = HMACSHA256.HashData(key, bytes); // warning ALG5005
        ArrayPool<byte>.Shared.Return(bytes);
        return signature;
    }

    public static string TakesAllOfASpan(string text)
    {
        char[]? rented = null;
        Span<char> letters = text.Length < 64 ? stackalloc char[text.Length] : (rented = ArrayPool<char>.Shared.Rent(text.Length));
        text.AsSpan().ToUpperInvariant(letters);
        string upper = letters.ToString(); // warning ALG5005
        if (rented != null) ArrayPool<char>.Shared.Return(rented);
        return upper;
    }

    public static string SlicesTheSpanFirst(string text)
    {
        char[]? rented = null;
        Span<char> letters = text.Length < 64 ? stackalloc char[64] : (rented = ArrayPool<char>.Shared.Rent(text.Length));
        letters = letters[..text.Length];
        text.AsSpan().ToUpperInvariant(letters);
        string upper = letters.ToString();
        if (rented != null) ArrayPool<char>.Shared.Return(rented);
        return upper;
    }
}
