using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

// Faults in ArrayPool and MemoryPool code.
static class RentalFaults
{
    static byte[] Borrow(int size) => ArrayPool<byte>.Shared.Rent(size);

    static void GiveBack(byte[]? bytes)
    {
        if (bytes != null) ArrayPool<byte>.Shared.Return(bytes);
    }

    public static bool LeaksThroughHelpers(Stream input)
    {
        byte[] bytes = Borrow(64); // warning ALG5001
        if (input.Read(bytes, 0, 64) == 0) return false;
        GiveBack(bytes);
        return true;
    }

    public static void GrowsWithoutReturning(Stream input, int size)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64); // warning ALG5001
        if (size > bytes.Length) bytes = ArrayPool<byte>.Shared.Rent(size);
        input.ReadExactly(bytes, 0, size);
        ArrayPool<byte>.Shared.Return(bytes);
    }

    public static int OnlyTheSpanIsKept(int size)
    {
        Span<byte> bytes = size < 64 ? stackalloc byte[64] : ArrayPool<byte>.Shared.Rent(size); // warning ALG5001
        return bytes[0];
    }

    public static int OnlyTheMemoryIsKept(Stream input) => input.Read(MemoryPool<byte>.Shared.Rent(64).Memory.Span); // warning ALG5001

    public static void RefusedByTheChannel(ChannelWriter<byte[]> output)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64); // warning ALG5001
        output.TryWrite(bytes);
    }

    public static void ReturnedInsideTheLoop(Stream input, int count)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        do ArrayPool<byte>.Shared.Return(bytes); // warning ALG5002
        while (input.ReadByte() > count);
    }

    public static void CalleeReturnsItToo(Stream output)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        try { SendAndGiveBack(output, bytes); }
        finally { ArrayPool<byte>.Shared.Return(bytes); } // warning ALG5002
    }

    static void SendAndGiveBack(Stream output, byte[] bytes)
    {
        output.Write(bytes, 0, 64);
        GiveBack(bytes);
    }

    public static void ReturnsTheOldArrayAfterACalleeGrewIt(bool grow)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        byte[] current = bytes;
        if (grow) Grow(ref current); // warning ALG5001
        ArrayPool<byte>.Shared.Return(bytes); // warning ALG5002
    }

    static void Grow(ref byte[] bytes)
    {
        byte[] larger = ArrayPool<byte>.Shared.Rent(bytes.Length * 2);
        ArrayPool<byte>.Shared.Return(bytes);
        bytes = larger;
    }

    public static void CopiesAfterReturning(int used)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(used);
        byte[] larger = ArrayPool<byte>.Shared.Rent(used * 2);
        ArrayPool<byte>.Shared.Return(bytes);
        Array.Copy(bytes, larger, used); // warning ALG5003
        ArrayPool<byte>.Shared.Return(larger);
    }

    public static void SpanIsStaleAfterGrowing()
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        Span<byte> header = bytes.AsSpan(0, 4);
        Grow(ref bytes);
        header.Clear(); // warning ALG5003
        ArrayPool<byte>.Shared.Return(bytes);
    }

    public static Stream StreamOverAReturnedArray(Stream input, int size)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(size);
        try
        {
            input.ReadExactly(bytes, 0, size);
            return new MemoryStream(bytes, 0, size); // warning ALG5003
        }
        finally { ArrayPool<byte>.Shared.Return(bytes); }
    }

    public static JsonDocument DocumentOverAReturnedArray(Stream input, int size)
    {
        using IMemoryOwner<byte> owner = MemoryPool<byte>.Shared.Rent(size);
        input.ReadExactly(owner.Memory.Span[..size]);
        return JsonDocument.Parse(owner.Memory[..size]); // warning ALG5003
    }

    public static Task TaskIsReturnedFromATry(Stream output, int size)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(size);
        try { return output.WriteAsync(bytes, 0, size); } // warning ALG5003
        finally { ArrayPool<byte>.Shared.Return(bytes); }
    }

    public static void WorkItemOutlivesTheArray(Stream output, int size)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(size);
        ThreadPool.QueueUserWorkItem(_ => output.Write(bytes, 0, size)); // warning ALG5003
        ArrayPool<byte>.Shared.Return(bytes);
    }

    public static void SliceIsGivenToAWaiter(TaskCompletionSource<ReadOnlyMemory<byte>> reply, int size)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(size);
        reply.TrySetResult(bytes.AsMemory(0, size)); // warning ALG5003
        ArrayPool<byte>.Shared.Return(bytes);
    }

    public static void ViewLeavesThroughOut(int size, out ReadOnlySpan<char> text)
    {
        char[] letters = ArrayPool<char>.Shared.Rent(size);
        text = letters.AsSpan(0, size); // warning ALG5003
        ArrayPool<char>.Shared.Return(letters);
    }

    public static void NullWhenTheRentIsSkipped(Stream input, int size)
    {
        byte[]? bytes = null;
        try
        {
            if (size == 0) return;
            bytes = ArrayPool<byte>.Shared.Rent(size);
            input.ReadExactly(bytes, 0, size);
        }
        finally { ArrayPool<byte>.Shared.Return(bytes!); } // warning ALG5004
    }

    public static void ResizedThenReturned(int size)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        Array.Resize(ref bytes, size);
        ArrayPool<byte>.Shared.Return(bytes); // warning ALG5004
    }

    public static void EncodedThenReturned(string text) => ArrayPool<byte>.Shared.Return(Encoding.UTF8.GetBytes(text)); // warning ALG5004

    public static byte[] HashesTheTail(string text)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, bytes);
        byte[] hash = SHA256.HashData(bytes); // warning ALG5005
        ArrayPool<byte>.Shared.Return(bytes);
        return hash;
    }

    public static string StringOfTheTail(ReadOnlySpan<char> name)
    {
        char[] letters = ArrayPool<char>.Shared.Rent(name.Length);
        name.ToUpperInvariant(letters);
        var upper = new string(letters); // warning ALG5005
        ArrayPool<char>.Shared.Return(letters);
        return upper;
    }

    public static async Task WritesTheWholeMemory(Stream output, ReadOnlyMemory<byte> body)
    {
        using IMemoryOwner<byte> owner = MemoryPool<byte>.Shared.Rent(body.Length);
        body.CopyTo(owner.Memory);
        await output.WriteAsync(owner.Memory); // warning ALG5005
    }
}

sealed class NeverReturnsItsField(Stream input) : IDisposable
{
    readonly byte[] block = ArrayPool<byte>.Shared.Rent(64); // warning ALG5001

    public int Read() => input.Read(block, 0, 64);

    public void Dispose() => input.Dispose();
}

sealed class StreamReturnsOnEachDispose : MemoryStream
{
    readonly byte[] block = ArrayPool<byte>.Shared.Rent(64);

    protected override void Dispose(bool disposing)
    {
        if (disposing) ArrayPool<byte>.Shared.Return(block); // warning ALG5002
        base.Dispose(disposing);
    }
}

sealed class GrowsButKeepsTheOldField : IDisposable
{
    byte[]? block = ArrayPool<byte>.Shared.Rent(64);

    public void Reserve(int size)
    {
        if (block is null || size <= block.Length) return;
        byte[] larger = ArrayPool<byte>.Shared.Rent(size); // warning ALG5001
        block.CopyTo(larger, 0);
        ArrayPool<byte>.Shared.Return(block); // warning ALG5002
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref block, null) is { } old) ArrayPool<byte>.Shared.Return(old);
    }
}

sealed class RentedText(int size) : IDisposable
{
    char[]? letters = ArrayPool<char>.Shared.Rent(size);

    public ReadOnlyMemory<char> Written => letters.AsMemory(0, size);

    public void Dispose()
    {
        if (letters != null) ArrayPool<char>.Shared.Return(letters);
        letters = null;
    }

    public static int Dropped() => new RentedText(8).Written.Length; // warning ALG5001

    public static ReadOnlyMemory<char> ContentsOutliveIt()
    {
        using var text = new RentedText(8);
        return text.Written; // warning ALG5003
    }

    public static string ContentsAreCopied()
    {
        using var text = new RentedText(8);
        return text.Written.ToString();
    }
}
