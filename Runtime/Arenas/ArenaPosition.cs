using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>A place in an arena: a stretch of its chain, and an offset in that stretch's block.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ArenaPosition(int Stretch, int Offset)
{
    /// <summary>A number that grows with every allocation.</summary>
    public long Order => unchecked(((long)Stretch << 32) + Offset);
}
