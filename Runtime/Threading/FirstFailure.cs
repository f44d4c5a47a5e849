using System.Runtime.ExceptionServices;

namespace AllocGen;

/// <summary>Keeps the first exception of a loop that must finish although users' code throws in it. Keeping allocates nothing.</summary>
internal struct FirstFailure
{
    private Exception? _first;

    public void Keep(Exception error) => _first ??= error;

    /// <summary>Runs one step, and keeps what it throws.</summary>
    public void Run<T>(T item, Action<T> step)
    {
        try
        {
            step(item);
        }
        catch (Exception error)
        {
            Keep(error);
        }
    }

    /// <summary>Throws the exception that was kept, if any, with its original stack trace.</summary>
    public readonly void ThrowIfAny()
    {
        if (_first is not null) ExceptionDispatchInfo.Throw(_first);
    }
}
