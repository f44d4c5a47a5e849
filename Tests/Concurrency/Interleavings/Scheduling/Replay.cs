using System.Diagnostics;
using System.Globalization;

namespace AllocGen.Tests.Scheduling;

/// <summary>The environment variables that steer an exploration.</summary>
internal static class Replay
{
    /// <summary>Runs just this schedule, and lists its thread switches if it fails.</summary>
    public static int? Seed { get; } = Read("ALLOCGEN_SEED");

    /// <summary>Multiplies the number of schedules, for a deeper search after a change to the protocol.</summary>
    public static int Effort { get; } = Read("ALLOCGEN_EFFORT") ?? 1;

    /// <summary>The innermost frames of the running thread that are in the runtime.</summary>
    public static string Where() => string.Join(", ", new StackTrace(fNeedFileInfo: true).GetFrames()
        .Where(frame => frame.GetFileName()?.Contains("Interleavings", StringComparison.Ordinal) == false)
        .Take(3)
        .Select(frame => $"at {Path.GetFileName(frame.GetFileName())}:{frame.GetFileLineNumber()}"));

    private static int? Read(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;
}
