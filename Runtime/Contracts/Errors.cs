namespace AllocGen;

/// <summary>The exceptions that the runtime throws. Each message names the type, the cause and the remedy.</summary>
internal static partial class Errors
{
    public static ObjectDisposedException Disposed(string owner) =>
        new(owner, $"{owner} was disposed. Create a new one, or keep it open with a Lease taken beforehand.");

    public static ArgumentOutOfRangeException NegativeSize(string owner, string parameter, int value) => new(parameter, value,
        $"{owner} cannot make a buffer of {value} bytes. Ask for 0 or more.");
}
