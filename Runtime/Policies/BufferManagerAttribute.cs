namespace AllocGen;

/// <summary>
/// Makes a partial class a <see cref="BufferManager"/>: an elastic source of buffers of any size, handed out as its nested
/// <c>Sample</c> type.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class BufferManagerAttribute : Attribute
{
    /// <summary>How many buffers of <see cref="Size"/> to allocate up front.</summary>
    public int Count { get; set; }

    /// <summary>The elements, by default bytes, in each buffer that is allocated up front.</summary>
    public int Size { get; set; }

    /// <summary>The most bytes of free buffers to keep for reuse; 64 MiB by default.</summary>
    public long MaxRetainedBytes { get; set; } = 64 << 20;

    /// <summary>A hard budget for outstanding and retained bytes together, or 0 for none.</summary>
    public long MaxBytes { get; set; }

    /// <summary>The seconds after which an unused buffer is freed; 60 by default, and 0 for never.</summary>
    public int IdleSeconds { get; set; } = 60;

    /// <summary>The power of two, up to 2 MiB, on a multiple of which each payload starts; 16 by default.</summary>
    public int Alignment { get; set; } = Alignments.Default;

    /// <summary>The bytes kept before each payload.</summary>
    public int Prefix { get; set; }

    /// <summary>The least number of bytes kept after each payload.</summary>
    public int Padding { get; set; }

    /// <inheritdoc cref="SamplePoolAttribute.Zero"/>
    public Zeroing Zero { get; set; }

    /// <inheritdoc cref="SamplePoolAttribute.Element"/>
    public Type? Element { get; set; }

    /// <inheritdoc cref="SamplePoolAttribute.Header"/>
    public Type? Header { get; set; }

    /// <inheritdoc cref="SamplePoolAttribute.Allocator"/>
    public string? Allocator { get; set; }

    /// <summary>Whether to record where and when each buffer is acquired, for <see cref="BufferManager.GetOutstanding"/>.</summary>
    public bool TrackLeaks { get; set; }
}
