namespace AllocGen;

/// <summary>Clears buffers that no reference can reach, mapping them where they need it.</summary>
internal static class Zeroer
{
    /// <summary>Clears what the layout asks for around and in a fresh window. If a map hook throws, the buffer goes back.</summary>
    public static void Prepare(BufferCell buffer, long stamp)
    {
        try
        {
            Clear(buffer, buffer.Owner.Layout.Zero & Zeroing.All, MapMode.ReadWrite);
        }
        catch
        {
            new Claim(buffer, stamp).GiveBack();
            throw;
        }
    }

    public static void Scrub(BufferCell buffer) => Clear(buffer, Zeroing.OnRelease, MapMode.Write);

    private static unsafe void Clear(BufferCell buffer, Zeroing parts, MapMode mode)
    {
        MemoryBlock block = buffer.Block;
        if (!block.IsMapOnly)
        {
            Clear(buffer, parts, buffer.Slice(new Window(0, buffer.Capacity)));
            return;
        }

        Clear(buffer, parts, new Span<byte>((byte*)block.BeginAccess(buffer.BlockOffset, buffer.Capacity, mode), buffer.Capacity));
        block.EndAccess(buffer.BlockOffset, buffer.Capacity, mode);
    }

    private static void Clear(BufferCell buffer, Zeroing parts, Span<byte> bytes)
    {
        Window window = buffer.Window;
        if ((parts & Zeroing.OnRelease) != 0) bytes.Clear();
        if ((parts & Zeroing.Prefix) != 0) bytes[..window.Offset].Clear();
        if ((parts & Zeroing.Payload) != 0) bytes.Slice(window.Offset, window.Length).Clear();
        if ((parts & Zeroing.Padding) != 0) bytes.Slice(window.Offset + window.Length, buffer.Owner.Layout.Padding).Clear();
    }
}
