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
        $"{pool} has all {count} samples out, and cannot wait for one with ThreadSafe = false. " +
        "Release one first, raise Count, or use TryAcquire.");

    public static BufferException TooManyCopies(string pool, int most) => new(BufferError.Exhausted,
        $"{pool} has no sample for a copy, and already has its MaxOverflow of {most} copies from outside it. " +
        "Release samples or copies, or raise Count or MaxOverflow.");

    public static ArgumentOutOfRangeException NegativeOverflow(string pool, string parameter) => new(parameter,
        $"{pool} cannot have a negative MaxOverflow. Make it 0 to forbid copies from outside the pool, or leave it out for no limit.");

    public static InvalidOperationException NotCompleted() =>
        new("This SamplePool.AcquireAsync has not completed. Await it, or call Acquire to block.");

    public static InvalidOperationException AwaitedTwice() =>
        new("This SamplePool.AcquireAsync has been awaited already. Await a ValueTask once, or call AsTask and share the task.");

    public static TimeoutException TimedOut(
        string pool, int milliseconds, int outstanding, int count, IReadOnlyList<OutstandingSample>? sites)
    {
        var text = new StringBuilder($"{pool} had no sample to give within {milliseconds} ms: {outstanding} of {count} are out. " +
            "Release samples sooner, or raise Count.");
        if (sites is null)
        {
            return new(text.Append(" Set TrackLeaks = true, or use checked mode, to see where each was acquired.").ToString());
        }

        foreach (OutstandingSample site in sites.Take(MostSitesListed))
        {
            string place = site.File.Length > 0 ? $"in {site.Member} at {site.File}:{site.Line}"
                : site.Member.Length > 0 ? $"in {site.Member}"
                : "through an untyped member or as a copy";
            text.AppendLine().Append(CultureInfo.InvariantCulture, $"  acquired {place}, {site.Age.TotalSeconds:0.000} s ago");
        }

        if (sites.Count > MostSitesListed)
        {
            text.AppendLine().Append(CultureInfo.InvariantCulture,
                $"  and {sites.Count - MostSitesListed} more, which GetOutstanding lists");
        }

        return new(text.ToString());
    }
}
