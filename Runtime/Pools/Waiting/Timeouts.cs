using System.Diagnostics;

namespace AllocGen;

/// <summary>The arithmetic of a timed wait, in milliseconds.</summary>
internal static class Timeouts
{
    public static int ToMilliseconds(TimeSpan timeout)
    {
        if (timeout == Timeout.InfiniteTimeSpan) return Timeout.Infinite;
        double milliseconds = Math.Ceiling(timeout.TotalMilliseconds);
        return timeout >= TimeSpan.Zero && milliseconds <= int.MaxValue
            ? (int)milliseconds
            : throw new ArgumentOutOfRangeException(nameof(timeout), timeout,
                $"A SamplePool waits from 0 to {int.MaxValue} ms. Pass Timeout.InfiniteTimeSpan to wait without limit.");
    }

    public static int Left(long startedAt, int milliseconds) =>
        milliseconds - (int)Math.Min(Stopwatch.GetElapsedTime(startedAt).TotalMilliseconds, milliseconds);
}
