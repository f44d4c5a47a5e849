namespace AllocGen;

/// <summary>Makes a partial class an arena: a bump allocator for many small objects that are dropped together.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ArenaAttribute : Attribute
{
    /// <summary>The bytes in each block that the arena takes from its allocator; 64 KiB by default.</summary>
    public int BlockSize { get; set; } = 64 << 10;

    /// <summary>The power of two, up to 2 MiB, on a multiple of which each allocation starts; 8 by default.</summary>
    public int Alignment { get; set; } = 8;

    /// <summary>A hard budget for the arena's blocks, or 0 for none.</summary>
    public long MaxBytes { get; set; }

    /// <inheritdoc cref="SamplePoolAttribute.Allocator"/>
    public string? Allocator { get; set; }
}
