namespace AllocGen;

/// <summary>A manager's limits, chosen at run time. It binds from configuration, and the manager reads it once.</summary>
/// <remarks>A property that is <see langword="null"/> keeps the value of the class's <see cref="BufferManagerAttribute"/>.</remarks>
public sealed class BufferManagerOptions
{
    /// <summary>How many buffers of <see cref="Size"/> to allocate up front.</summary>
    public int? Count { get; set; }

    /// <summary>The elements, by default bytes, in each buffer that is allocated up front.</summary>
    public int? Size { get; set; }

    /// <summary>A hard budget for outstanding and retained bytes together, or 0 for none.</summary>
    public long? MaxBytes { get; set; }

    /// <summary>The most bytes of free buffers to keep for reuse.</summary>
    public long? MaxRetainedBytes { get; set; }

    /// <summary>The seconds after which an unused buffer is freed, or 0 for never.</summary>
    public int? IdleSeconds { get; set; }
}
