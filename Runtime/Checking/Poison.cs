namespace AllocGen;

/// <summary>The patterns that checked mode leaves in memory, which are those of the Microsoft C runtime's debug heap.</summary>
internal static class Poison
{
    public const byte FreshByte = 0xCD;
    public const byte FreedByte = 0xDD;

    public static void Fresh(Span<byte> bytes) => bytes.Fill(FreshByte);

    public static void Freed(Span<byte> bytes) => bytes.Fill(FreedByte);

    /// <summary>The offset of the first byte of freed memory that has changed, or -1.</summary>
    public static int FindWrite(ReadOnlySpan<byte> bytes, byte expected = FreedByte) => bytes.IndexOfAnyExcept(expected);
}
