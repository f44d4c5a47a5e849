namespace AllocGen;

/// <summary>
/// Makes a partial class a <see cref="SamplePool"/>: a fixed number of equal buffers, handed out as its nested <c>Sample</c> type.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SamplePoolAttribute : Attribute
{
    /// <summary>The number of samples, up to 2^24. Leave it at 0 to set it at run time.</summary>
    public int Count { get; set; }

    /// <summary>The elements, by default bytes, in each sample. Leave it at 0 to set it at run time.</summary>
    public int Size { get; set; }

    /// <summary>
    /// The power of two, up to 2 MiB, on a multiple of which each payload starts; 16 by default.
    /// If set, it is also the least that the pool agrees to.
    /// </summary>
    public int Alignment
    {
        get => MinimumAlignment ?? Alignments.Default;
        set => MinimumAlignment = value;
    }

    /// <summary>The least number of bytes kept before each payload.</summary>
    public int Prefix { get; set; }

    /// <summary>The least number of bytes kept after each payload.</summary>
    public int Padding { get; set; }

    /// <summary>Which bytes are cleared, and when.</summary>
    public Zeroing Zero { get; set; }

    /// <summary>The unmanaged type that samples hold, or <see langword="null"/> for bytes.</summary>
    /// <remarks>The sizes, lengths and offsets of the class and its samples then count elements. Everything else stays in bytes.</remarks>
    public Type? Element { get; set; }

    /// <summary>An unmanaged struct that travels with each sample, such as <see cref="MediaHeader"/>.</summary>
    public Type? Header { get; set; }

    /// <summary>The name of a registered <see cref="AllocGen.Allocator"/>, or <see langword="null"/> for the default one.</summary>
    public string? Allocator { get; set; }

    /// <summary>Whether a new pool whose count and size are known allocates its memory at once. It does by default.</summary>
    public bool AutoCommit { get; set; } = true;

    /// <summary>
    /// Set it to <see langword="false"/> to promise that one thread at a time uses the pool and its samples.
    /// That drops the atomic instructions and keeps every check.
    /// </summary>
    public bool ThreadSafe { get; set; } = true;

    /// <summary>
    /// Whether to record where and when each sample is acquired, for <see cref="SamplePool.GetOutstanding"/> and timeout messages.
    /// </summary>
    public bool TrackLeaks { get; set; }

    /// <summary>
    /// The most copies that may be alive outside the pool, made while it had no sample free. Past it, a copy is refused.
    /// </summary>
    public int MaxOverflow { get; set; } = int.MaxValue;

    internal int? MinimumAlignment { get; private set; }
}
