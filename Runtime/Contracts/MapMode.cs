namespace AllocGen;

/// <summary>How a map uses a buffer's bytes.</summary>
[Flags]
public enum MapMode
{
    /// <summary>They are only read.</summary>
    Read = 1,

    /// <summary>They are only written.</summary>
    Write = 2,

    /// <summary>They are read and written.</summary>
    ReadWrite = Read | Write,
}
