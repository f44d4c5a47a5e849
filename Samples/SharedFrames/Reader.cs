using System.Buffers.Binary;
using System.Security.Cryptography;
using AllocGen;

namespace SharedFrames;

/// <summary>The second process. It answers each frame with its hash, which also tells the producer that the frame may be reused.</summary>
public static class Reader
{
    public static void Run(string segment)
    {
        using var view = SharedMemoryView.Open(segment);
        using var input = Console.OpenStandardInput();
        Span<byte> message = stackalloc byte[sizeof(long) + sizeof(int)];
        while (input.ReadAtLeast(message, message.Length, throwOnEndOfStream: false) == message.Length)
        {
            var range = new SharedRange(
                BinaryPrimitives.ReadInt64LittleEndian(message), BinaryPrimitives.ReadInt32LittleEndian(message[sizeof(long)..]));
            using var frame = range.Offset == Producer.NotShared ? Receive(input, range.Length) : view.Acquire(range);
            Console.WriteLine(Convert.ToHexString(SHA256.HashData(frame.Span)));
        }
    }

    private static BufferRef Receive(Stream input, int length)
    {
        using var frame = Allocator.SystemMemory.Allocate(length);
        input.ReadExactly(frame.WritableSpan);
        return frame.Move();
    }
}
