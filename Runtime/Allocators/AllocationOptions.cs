namespace AllocGen;

/// <summary>The layout of a buffer that comes straight from an <see cref="Allocator"/>.</summary>
public readonly record struct AllocationOptions
{
    /// <summary>The power of two, up to 2 MiB, on a multiple of which the payload starts. 0 stands for 16.</summary>
    public int Alignment { get; init; }

    /// <summary>The bytes kept before the payload.</summary>
    public int Prefix { get; init; }

    /// <summary>The bytes kept after the payload.</summary>
    public int Padding { get; init; }

    /// <summary>Which bytes are cleared, and when.</summary>
    public Zeroing Zero { get; init; }
}
