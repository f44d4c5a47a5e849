namespace AllocGen;

/// <summary>Releases several things at once.</summary>
internal static class Cleanup
{
    /// <summary>Frees every item although users' code throws, empties the list, and then throws the first such exception.</summary>
    public static void Each<T>(List<T> items, Action<T> free)
    {
        FirstFailure failure = default;
        foreach (T item in items) failure.Run(item, free);
        items.Clear();
        failure.ThrowIfAny();
    }
}
