namespace AllocGen.Tests.Support;

/// <summary>
/// Asserts that a misuse throws the right kind of exception, with a message that names the type, the cause and the remedy.
/// </summary>
internal static class Misuse
{
    public static BufferException Fails(BufferError error, Action action, params string[] mentions)
    {
        BufferException thrown = Assert.Throws<BufferException>(action);
        Assert.Equal(error, thrown.Error);
        Explains(thrown.Message, mentions);
        return thrown;
    }

    public static BufferException Fails<T>(BufferError error, Func<T> action, params string[] mentions) where T : allows ref struct =>
        Fails(error, () => { action(); }, mentions);

    public static void Rejects(string parameter, Action action, params string[] mentions)
    {
        ArgumentException thrown = Assert.ThrowsAny<ArgumentException>(action);
        Assert.Equal(parameter, thrown.ParamName);
        Explains(thrown.Message.Split(" (Parameter")[0], mentions);
    }

    public static void FindsDisposed(object owner, Action action) =>
        Explains(Assert.Throws<ObjectDisposedException>(action).Message, [owner.GetType().Name]);

    private static void Explains(string message, string[] mentions)
    {
        // One sentence for the cause, and another for the remedy.
        Assert.Matches(@"\S\. [A-Z]", message);
        Assert.All(mentions, mention => Assert.Contains(mention, message, StringComparison.Ordinal));
    }
}
