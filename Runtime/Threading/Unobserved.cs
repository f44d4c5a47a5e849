using System.Diagnostics;

namespace AllocGen;

/// <summary>Where an exception from users' code goes when no caller can be given it.</summary>
internal static class Unobserved
{
    /// <summary>Writes it to <see cref="Trace"/>. This never throws, and an interrupt stays pending.</summary>
    /// <param name="source">The pool, manager or arena.</param>
    /// <param name="action">What it could not do.</param>
    /// <param name="error">Why not.</param>
    public static void Report(string source, string action, Exception error)
    {
        try
        {
            Trace.TraceError("{0} could not {1}: {2}", source, action, error);
        }
        catch (Exception failure)
        {
            Uninterruptible.KeepPending(failure);
        }

        Uninterruptible.KeepPending(error);
    }
}
