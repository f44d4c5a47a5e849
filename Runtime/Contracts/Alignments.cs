namespace AllocGen;

/// <summary>The limits on alignment, in bytes.</summary>
internal static class Alignments
{
    public const int Default = 16;
    public const int Max = 2 << 20;
}
