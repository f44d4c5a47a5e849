namespace AllocGen;

/// <summary>Clears buffers that no other reference can reach, mapping them where they need it.</summary>
internal static class Zeroer
{
    /// <summary>Clears what the layout asks for around and in a fresh window. If a map hook throws, the buffer goes back.</summary>
    public static void Prepare(BufferCell buffer, long stamp)
    {
        try
        {
            ClearFresh(buffer);
        }
        catch
        {
            new Claim(buffer, stamp).GiveBackUnobserved();
            throw;
        }
    }

    public static void ClearFresh(BufferCell buffer)
    {
        Zeroing parts = buffer.Owner.Layout.Zero & Zeroing.All;
        if (parts != Zeroing.None) Clear(buffer, buffer.Window, parts, MapMode.ReadWrite);
    }

    public static void Scrub(BufferCell buffer) => Clear(buffer, buffer.Window, Zeroing.OnRelease, MapMode.Write);

    /// <summary>Clears what the layout asks for in the bytes that a window is about to gain, and after them.</summary>
    public static void Extend(BufferCell buffer, Window added)
    {
        Zeroing parts = buffer.Owner.Layout.Zero & (Zeroing.Payload | Zeroing.Padding);
        if (parts != Zeroing.None) Clear(buffer, added, parts, MapMode.ReadWrite);
    }

    private static unsafe void Clear(BufferCell buffer, Window window, Zeroing parts, MapMode mode)
    {
        MemoryBlock block = buffer.Block;
        if (!block.IsMapOnly)
        {
            Clear(buffer, window, parts, buffer.Slice(new Window(0, buffer.Capacity)));
            return;
        }

        nint address = block.BeginAccess(buffer.BlockOffset, buffer.Capacity, mode);
        Clear(buffer, window, parts, new Span<byte>((byte*)address, buffer.Capacity));
        block.EndAccess(buffer.BlockOffset, buffer.Capacity, mode);
    }

    private static void Clear(BufferCell buffer, Window window, Zeroing parts, Span<byte> bytes)
    {
        if ((parts & Zeroing.OnRelease) != 0) bytes.Clear();
        if ((parts & Zeroing.Prefix) != 0) bytes[..window.Offset].Clear();
        if ((parts & Zeroing.Payload) != 0) bytes.Slice(window.Offset, window.Length).Clear();
        if ((parts & Zeroing.Padding) != 0) bytes.Slice(window.Offset + window.Length, buffer.Owner.Layout.Padding).Clear();
    }
}
