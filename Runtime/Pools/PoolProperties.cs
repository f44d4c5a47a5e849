namespace AllocGen;

/// <summary>The number and shape of a pool's samples.</summary>
/// <param name="Count">The number of samples, from 1 to 2^24.</param>
/// <param name="Size">The payload of each: in bytes, or in elements if the pool has an element type.</param>
/// <param name="Alignment">The power of two, up to 2 MiB, on a multiple of which each payload starts. 0 stands for 16.</param>
/// <param name="Prefix">The bytes kept before each payload.</param>
/// <param name="Padding">The bytes kept after each payload.</param>
public readonly record struct PoolProperties(int Count, int Size, int Alignment = 16, int Prefix = 0, int Padding = 0);
