using System.Globalization;
using System.Text;

namespace AllocGen;

// The messages of checked mode. Each says what was misused and what to do, and then where the memory was acquired and released.
internal static partial class Errors
{
    private const int MostLeaksListed = 32;

    public static BufferException StaleMemory(Lifetime lifetime) => new(BufferError.Stale, (lifetime.InArena
        ? $"A Memory from {lifetime.Source} was used after the reset that dropped it. " +
          "Reset the arena only after the last use, or copy the bytes out first."
        : $"A Memory from a buffer of {lifetime.Source} was used after that buffer was released. " +
          "Release it only after the last use, give whoever keeps the Memory a reference from AddRef or Move, or copy the bytes.") +
        lifetime.History);

    /// <param name="last">The hand-out after which the write came.</param>
    /// <param name="offset">The first byte that changed, counted from the start of the buffer.</param>
    /// <param name="prefix">The bytes before the payload.</param>
    /// <param name="found">What that byte holds.</param>
    public static BufferException Corrupted(Lifetime last, int offset, int prefix, byte found) => new(BufferError.Corrupted,
        $"A buffer of {last.Source} was written to after it was released: 0x{found:X2} is at offset {offset - prefix}" +
        (prefix == 0 ? ". " : $" of its payload, which is offset {offset} of the buffer. ") +
        "This call only found the write. Look for a span, array or address that was kept past the release below, " +
        "and release the buffer after its last use." + last.History);

    /// <summary>Leaks from one place are listed once, since a loop can make thousands.</summary>
    public static BufferException Leaked(Lifetime[] leaks)
    {
        var text = new StringBuilder(leaks.Length == 1 ? "1 buffer that was" : $"{leaks.Length} buffers that were");
        text.Append(" acquired in this LeakScope ").Append(leaks.Length == 1 ? "has" : "have").Append(" not been released. ");
        text.Append("Release or dispose every reference on every path, those from AddRef, Share and Move too.");

        IGrouping<string, Lifetime>[] places = [.. leaks.GroupBy(static leak => leak.Source + leak.History)];
        foreach (IGrouping<string, Lifetime> place in places.Take(MostLeaksListed))
        {
            text.Append(place.First().Acquired.Format($"{place.Count()} of {place.First().Source}, acquired"));
        }

        if (places.Length > MostLeaksListed)
        {
            text.AppendLine().Append(CultureInfo.InvariantCulture,
                $"  and {places.Length - MostLeaksListed} more places: see GetOutstanding");
        }

        return new(BufferError.Leaked, text.ToString());
    }

    public static InvalidOperationException NotChecked() => new(
        "A LeakScope needs checked mode, which is off, so it could see no leak. " +
        "Put <AllocGenChecked>true</AllocGenChecked> in the test project, or start the process with ALLOCGEN_CHECKED=1.");
}
