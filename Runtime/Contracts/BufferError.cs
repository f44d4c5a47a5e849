namespace AllocGen;

/// <summary>The cause of a <see cref="BufferException"/>.</summary>
public enum BufferError
{
    /// <summary>The reference, map, mark or handle has ended, or is <see langword="default"/>.</summary>
    Stale,

    /// <summary>The buffer has other references, or is read-only memory.</summary>
    NotWritable,

    /// <summary>An open map keeps the reference from ending, or the buffer from gaining one.</summary>
    Mapped,

    /// <summary>The open maps do not admit this kind of access.</summary>
    MapConflict,

    /// <summary>The memory is addressable only while mapped.</summary>
    MapRequired,

    /// <summary>The buffer has no header of that type.</summary>
    WrongHeader,

    /// <summary>The pool's count or size is not known yet.</summary>
    SizeNotSet,

    /// <summary>The pool is not committed.</summary>
    NotCommitted,

    /// <summary>The pool is committed, so its properties are fixed.</summary>
    AlreadyCommitted,

    /// <summary>Some of the pool's samples have not returned.</summary>
    SamplesOutstanding,

    /// <summary>There is no free sample, no budget left or no memory.</summary>
    Exhausted,

    /// <summary>No allocator is registered under the policy's name.</summary>
    UnknownAllocator,

    /// <summary>Buffers that were acquired in a <c>LeakScope</c> have not been released.</summary>
    Leaked,

    /// <summary>Checked mode found that a buffer was written to while it was free.</summary>
    Corrupted,
}
