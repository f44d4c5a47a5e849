using System.Numerics;

namespace AllocGen;

/// <summary>What all buffers of one source have in common, and what a copy inherits.</summary>
/// <param name="Alignment">The payload starts on a multiple of it.</param>
/// <param name="Prefix">The bytes before the payload.</param>
/// <param name="Padding">The bytes after the payload.</param>
/// <param name="Zero">Which bytes are cleared, and when.</param>
/// <param name="Header">A header of the type that each buffer gets.</param>
internal readonly record struct BufferLayout(int Alignment, int Prefix, int Padding, Zeroing Zero, BufferHeader? Header = null)
{
    public static BufferLayout Default => new(Alignments.Default, 0, 0, Zeroing.None);

    /// <summary>The unused bytes at the start of an aligned block that make the payload, not the prefix, aligned.</summary>
    public int Lead => -Prefix & (Alignment - 1);

    public Features Features =>
        (Header is null ? 0 : Features.Header) |
        ((Zero & Zeroing.All) == 0 ? 0 : Features.ZeroOnAcquire) |
        ((Zero & Zeroing.OnRelease) == 0 ? 0 : Features.ZeroOnRelease);

    /// <summary>The window that a first reference starts with.</summary>
    public Window Fresh(int size) => new(Prefix, size);

    public long CapacityFor(int size) => (long)Prefix + size + Padding;

    public void Validate(string owner, string parameter)
    {
        if (!BitOperations.IsPow2(Alignment) || Alignment > Alignments.Max)
        {
            throw new ArgumentOutOfRangeException(parameter,
                $"{owner} cannot align to {Alignment}. Make Alignment a power of two from 1 to {Alignments.Max}.");
        }

        if (Prefix < 0 || Padding < 0 || CapacityFor(0) > int.MaxValue)
        {
            throw new ArgumentOutOfRangeException(parameter,
                $"{owner} cannot keep a Prefix of {Prefix} and a Padding of {Padding} bytes. " +
                $"Make each 0 or more, and their sum at most {int.MaxValue}.");
        }

        if ((Zero & ~(Zeroing.All | Zeroing.OnRelease)) != 0)
        {
            throw new ArgumentOutOfRangeException(parameter, $"{owner} does not know the Zero value {Zero}. Combine members of Zeroing.");
        }
    }

    public void ValidateSize(string owner, long size, string parameter)
    {
        if (size < 0 || CapacityFor(0) + size > int.MaxValue)
        {
            throw new ArgumentOutOfRangeException(parameter,
                $"{owner} cannot make a buffer of {size} bytes. " +
                $"With its prefix and padding, ask for 0 to {int.MaxValue - CapacityFor(0)}.");
        }
    }
}
