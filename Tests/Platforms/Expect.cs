using System.Runtime.CompilerServices;

namespace AllocGen.Platforms;

/// <summary>The assertions. Each throws if what it expects does not hold.</summary>
internal static class Expect
{
    /// <summary>How long a check may take before it counts as hung. Emulation on a busy machine is slow.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static void True(bool condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        if (!condition)
            throw new InvalidOperationException($"Expected {text}.");
    }

    public static void Equal<T>(T expected, T actual, [CallerArgumentExpression(nameof(actual))] string text = "")
    {
        if (!EqualityComparer<T>.Default.Equals(expected, actual))
            throw new InvalidOperationException($"Expected {text} to be {expected}, but it is {actual}.");
    }

    public static void Filled(byte value, ReadOnlySpan<byte> bytes) => True(!bytes.IsEmpty && !bytes.ContainsAnyExcept(value));

    public static void Error(BufferError error, Action action) => Equal(error, Throws<BufferException>(action).Error);

    public static TException Throws<TException>(Action action)
        where TException : Exception
    {
        try
        {
            action();
        }
        catch (TException thrown)
        {
            return thrown;
        }

        throw new InvalidOperationException($"Expected {typeof(TException).Name}, but nothing was thrown.");
    }
}
