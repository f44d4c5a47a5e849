namespace AllocGen;

/// <summary>Where a buffer lies in a shared segment: what one process sends another in place of the bytes.</summary>
/// <param name="Offset">The distance from the start of the segment, in bytes.</param>
/// <param name="Length">The number of bytes.</param>
public readonly record struct SharedRange(long Offset, int Length);
