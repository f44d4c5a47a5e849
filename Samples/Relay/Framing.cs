using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace Relay;

/// <summary>A message is its length, in four big-endian bytes, and then that many bytes.</summary>
public static class Framing
{
    public const int PrefixBytes = 4;

    /// <summary>The bytes in the first message with its prefix, or 0 if it has not all arrived.</summary>
    /// <exception cref="InvalidDataException">The message is longer than the limit.</exception>
    public static long MeasureFirst(ReadOnlySequence<byte> received, int limit)
    {
        var reader = new SequenceReader<byte>(received);
        if (!reader.TryReadBigEndian(out int prefix)) return 0;
        uint length = unchecked((uint)prefix);
        if (length > limit) throw new InvalidDataException($"A message of {length} bytes is past the limit of {limit}.");
        return received.Length - PrefixBytes >= length ? PrefixBytes + (long)length : 0;
    }

    public static byte[] Encode(string text)
    {
        byte[] message = [0, 0, 0, 0, .. Encoding.UTF8.GetBytes(text)];
        BinaryPrimitives.WriteInt32BigEndian(message, message.Length - PrefixBytes);
        return message;
    }
}
