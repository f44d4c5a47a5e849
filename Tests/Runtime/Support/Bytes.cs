namespace AllocGen.Tests.Support;

/// <summary>Fills and inspects buffers through maps, which every kind of memory allows.</summary>
internal static class Bytes
{
    public static byte[] Counting(int from, int count) => [.. Enumerable.Range(from, count).Select(value => (byte)value)];

    public static byte[] Of(BufferRef buffer)
    {
        using ReadMap map = buffer.MapRead();
        return map.Span.ToArray();
    }

    /// <summary>Prefix, payload and padding of a buffer that has one reference.</summary>
    public static byte[] OfWhole([Writable] BufferRef buffer)
    {
        (int offset, int length) = (buffer.Offset, buffer.Length);
        buffer.Resize(-offset, buffer.Capacity);
        byte[] bytes = Of(buffer);
        buffer.Resize(offset, length);
        return bytes;
    }

    public static void FillWhole([Writable] BufferRef buffer, byte value)
    {
        (int offset, int length) = (buffer.Offset, buffer.Length);
        buffer.Resize(-offset, buffer.Capacity);
        using (WriteMap map = buffer.MapWrite()) map.Span.Fill(value);
        buffer.Resize(offset, length);
    }

    public static void Number([Writable] BufferRef buffer, int from = 0)
    {
        using WriteMap map = buffer.MapReadWrite();
        Counting(from, map.Length).CopyTo(map.Span);
    }

    public static nint AddressOf(BufferRef buffer)
    {
        using ReadMap map = buffer.MapRead();
        return map.Address;
    }
}
