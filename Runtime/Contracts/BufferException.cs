namespace AllocGen;

/// <summary>A buffer, pool or arena was misused or has run out. The call that threw changed nothing.</summary>
public sealed class BufferException : InvalidOperationException
{
    internal BufferException(BufferError error, string message, Exception? inner = null) : base(message, inner) => Error = error;

    /// <summary>The cause.</summary>
    public BufferError Error { get; }
}
