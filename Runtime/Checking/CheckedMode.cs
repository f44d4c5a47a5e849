namespace AllocGen;

/// <summary>
/// A mode for tests and staging, in which a stale <see cref="Memory{T}"/> throws, a stale write is found, and leaks are traced.
/// </summary>
/// <remarks>
/// Start the process with <c>ALLOCGEN_CHECKED=1</c>, or put <c>&lt;AllocGenChecked&gt;true&lt;/AllocGenChecked&gt;</c> in its project.
/// </remarks>
public static class CheckedMode
{
    /// <summary>Whether checked mode is on. It is fixed for the life of the process, so the JIT drops the checks when it is off.</summary>
    public static bool IsEnabled { get; } = IsRequested();

    private static bool IsRequested()
    {
        try
        {
            string? variable = Environment.GetEnvironmentVariable("ALLOCGEN_CHECKED");
            return variable == "1"
                || string.Equals(variable, bool.TrueString, StringComparison.OrdinalIgnoreCase)
                || (AppContext.TryGetSwitch("AllocGen.Checked", out bool isOn) && isOn);
        }
        catch (OutOfMemoryException)
        {
            // An exception here would make every buffer unusable for good.
            return false;
        }
    }
}
