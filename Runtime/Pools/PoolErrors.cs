using System.Globalization;
using System.Text;

namespace AllocGen;

/// <summary>The messages of pools. Each names the pool, the cause and the remedy.</summary>
internal static class PoolErrors
{
    private const int MostSitesListed = 64;

    public static BufferException SizeNotSet(string pool) => new(BufferError.SizeNotSet,
        $"{pool} cannot commit without a count and a size. Give them in the attribute, to the constructor, or to SetProperties.");

    public static BufferException NotCommitted(string pool) => new(BufferError.NotCommitted,
        $"{pool} is not committed. Call Commit before acquiring, after SetProperties if the attribute has no Count and Size.");

    public static BufferException WaitEnded(string pool) => new(BufferError.NotCommitted,
        $"{pool} was decommitted or disposed while this call waited for a sample. Stop acquiring, or Commit it again.");

    public static BufferException AlreadyCommitted(string pool) => new(BufferError.AlreadyCommitted,
        $"{pool} is committed, so its properties are fixed. Decommit it first, or declare it with AutoCommit = false.");

    public static BufferException SamplesOutstanding(string pool, int count) => new(BufferError.SamplesOutstanding,
        $"{pool} cannot change its properties while {count} of its samples are out. Release them, or await DecommitAsync, first.");

    public static BufferException CannotWait(string pool, int count) => new(BufferError.Exhausted,
        $"{pool} has all {count} samples out, and cannot wait for one with ThreadSafe = false. Release one first, raise Count, or use TryAcquire.");

    public static TimeoutException TimedOut(string pool, int milliseconds, int outstanding, int count, IReadOnlyList<OutstandingSample>? sites)
    {
        var text = new StringBuilder($"{pool} had no sample to give within {milliseconds} ms: {outstanding} of {count} are out. Release samples sooner, or raise Count.");
        if (sites is null) return new(text.Append(" Set TrackLeaks = true to see where each was acquired.").ToString());

        foreach (OutstandingSample site in sites.Take(MostSitesListed))
        {
            string place = site.File.Length == 0 ? "through an untyped member or as a copy" : $"in {site.Member} at {site.File}:{site.Line}";
            text.AppendLine().Append(CultureInfo.InvariantCulture, $"  acquired {place}, {site.Age.TotalSeconds:0.000} s ago");
        }

        if (sites.Count > MostSitesListed) text.AppendLine().Append(CultureInfo.InvariantCulture, $"  and {sites.Count - MostSitesListed} more, which GetOutstanding lists");
        return new(text.ToString());
    }
}
