using System.Buffers;

namespace Mistakes;

/// <summary>Plain ArrayPool code, which is checked because the project sets AllocGenCheckArrayPool.</summary>
public static class Rentals
{
    public static void ForgetAtTheEndOfInput(Stream input, Stream output)
    {
        byte[] block = ArrayPool<byte>.Shared.Rent(4096); // warning ALG5001
        int length = input.Read(block, 0, 4096);
        if (length == 0) return;
        output.Write(block, 0, length);
        ArrayPool<byte>.Shared.Return(block);
    }

    public static void ReturnTwiceAtTheEndOfInput(Stream input)
    {
        byte[] block = ArrayPool<byte>.Shared.Rent(4096);
        if (input.Read(block, 0, 4096) == 0) ArrayPool<byte>.Shared.Return(block);
        ArrayPool<byte>.Shared.Return(block); // warning ALG5002
    }

    public static byte ReadAfterReturn(Stream input)
    {
        byte[] block = ArrayPool<byte>.Shared.Rent(16);
        input.ReadExactly(block, 0, 16);
        ArrayPool<byte>.Shared.Return(block);
        return block[0]; // warning ALG5003
    }

    public static void ReturnANewArray(Stream input, int length)
    {
        byte[] block = length < 100 ? new byte[length] : ArrayPool<byte>.Shared.Rent(length);
        input.ReadExactly(block, 0, length);
        ArrayPool<byte>.Shared.Return(block); // warning ALG5004
    }

    public static string EncodeTheTailToo(Stream input, int length)
    {
        byte[] token = ArrayPool<byte>.Shared.Rent(length);
        input.ReadExactly(token, 0, length);
        string text = Convert.ToBase64String(token); // warning ALG5005
        ArrayPool<byte>.Shared.Return(token);
        return text;
    }
}
