namespace AllocGen;

/// <summary>Which bytes of a buffer are cleared, and when. Bytes that are not cleared hold whatever their last user left.</summary>
[Flags]
public enum Zeroing
{
    /// <summary>Nothing is cleared.</summary>
    None = 0,

    /// <summary>The prefix is cleared at every acquire.</summary>
    Prefix = 1,

    /// <summary>The payload is cleared at every acquire.</summary>
    Payload = 2,

    /// <summary>The padding, right after the size asked for, is cleared at every acquire.</summary>
    Padding = 4,

    /// <summary>Prefix, payload and padding are cleared at every acquire.</summary>
    All = Prefix | Payload | Padding,

    /// <summary>The whole buffer is cleared as it returns, so that secrets do not linger.</summary>
    OnRelease = 8,
}
