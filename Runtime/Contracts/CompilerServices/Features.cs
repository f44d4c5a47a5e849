using System.ComponentModel;

namespace AllocGen.CompilerServices;

/// <summary>
/// For generated code, not for users: the options of a policy, passed as a constant so that the JIT drops the ones that are off.
/// </summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Features
{
    /// <summary>Thread-safe, with nothing else to do.</summary>
    None = 0,

    /// <summary>One thread at a time uses the pool.</summary>
    SingleThreaded = 1,

    /// <summary>Buffers have a header to clear.</summary>
    Header = 2,

    /// <summary>Some bytes are cleared at each hand-out.</summary>
    ZeroOnAcquire = 4,

    /// <summary>Buffers are scrubbed as they return.</summary>
    ZeroOnRelease = 8,

    /// <summary>Each hand-out is recorded.</summary>
    TrackLeaks = 16,
}
