using System.Runtime.ExceptionServices;

namespace AllocGen;

internal static class Cleanup
{
    /// <summary>Frees every item although a user's <see cref="MemoryBlock.Free"/> throws, and then throws the first such exception.</summary>
    public static void Each<T>(List<T> items, Action<T> free)
    {
        ExceptionDispatchInfo? first = null;
        foreach (T item in items)
        {
            try
            {
                free(item);
            }
            catch (Exception error)
            {
                first ??= ExceptionDispatchInfo.Capture(error);
            }
        }

        items.Clear();
        first?.Throw();
    }
}
