namespace AllocGen.Analyzers.Values;

/// <summary>How an object is acquired, viewed and ended. It follows from where the object came from, not from its static type.</summary>
internal enum Protocol
{
    /// <summary>Not known, as for a parameter of type <see cref="object"/>.</summary>
    None,
    Reference,
    Map,

    /// <summary>A writer, sequence, stream, lease or rental of AllocGen's, which a second disposal does not harm.</summary>
    Owner,

    /// <summary>An array that may be an <c>ArrayPool</c>'s.</summary>
    Array,

    /// <summary>The owner that a <c>MemoryPool</c> gives.</summary>
    MemoryOwner,
    Scope,
    Mark,
    Allocation,
    Arena,

    /// <summary>An object, struct or tuple that was built here, and has fields.</summary>
    Holder,

    /// <summary>A reader or stream of .NET's that closes the stream in it.</summary>
    Decorator,
    Collection,

    /// <summary>Work that has not been awaited. Its items are what it still uses.</summary>
    Task,

    /// <summary>A delegate. Its items are what it uses.</summary>
    Closure,

    /// <summary>An iterator or other lazy sequence.</summary>
    Sequence,
}

internal enum Status
{
    /// <summary>Alive, and not this function's duty.</summary>
    Foreign,

    /// <summary>This function must end it or hand it over.</summary>
    Owned,

    /// <summary>A parameter that, by the signature, the caller will end.</summary>
    Borrowed,

    /// <summary>It went where the analysis cannot follow.</summary>
    Escaped,

    /// <summary>It was given to whatever thread takes it, which may end it at once.</summary>
    Sent,

    /// <summary>A callee took it over, and may have kept it alive.</summary>
    Consumed,
    Ended,

    /// <summary>A mistake was reported; any other would only follow from it.</summary>
    Error,
}

/// <summary>How a resource is ended.</summary>
internal enum Ending
{
    /// <summary>It does no harm to one that has ended.</summary>
    Dispose,
    Release,

    /// <summary>It goes back to an <c>ArrayPool</c>.</summary>
    Return,
    Consume,
}

internal enum Sharing { None, Possible, ReadOnly }

[Flags]
internal enum Access { None = 0, Read = 1, Write = 2, ReadWrite = Read | Write }

/// <summary>Whose the items of a sequence are.</summary>
internal enum Yield
{
    Borrowed,
    Owned,

    /// <summary>The reader's, though the sender may have kept another reference.</summary>
    Received,

    /// <summary>Views that are good only until the iteration ends.</summary>
    Transient,

    /// <summary>The same, of something that is rented from one of .NET's pools.</summary>
    TransientRental,
}

/// <summary>One object with a lifetime, as one path sees it. Every variable that holds it shares this one record.</summary>
internal sealed record Resource(int Id, Protocol Protocol, ProgramPoint Origin, Status Status)
{
    /// <summary>Where it came by its status.</summary>
    public ProgramPoint? Change { get; init; }

    public Ending Ending { get; init; }

    /// <summary>Equal for the references, streams and maps of one buffer, and for the contents of one arena. Zero if not known.</summary>
    public int Group { get; init; }

    /// <summary>For a map, the reference that it was opened on. For the buffer of an iterator, that iterator.</summary>
    public int Parent { get; init; }

    /// <summary>
    /// For a reference, that it is not <see langword="default"/>. For an arena, that it is no other under a second name.
    /// For a holder, that a field that was not assigned is zero. For an array that is not owned, that it is no pool's.
    /// </summary>
    public bool IsCertain { get; init; }

    /// <summary>Whether this path may be one that never runs. A leak on it counts only if no other path settles the value.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>Whether code that was not followed may have ended it, after it went into a collection.</summary>
    public bool MayHaveEnded { get; init; }

    public Sharing Sharing { get; init; }

    public Yield Yield { get; init; }

    /// <summary>For a map, the mode in which the outermost map locked the buffer.</summary>
    public Access Lock { get; init; }

    /// <summary>For a map, where the outermost map was opened.</summary>
    public ProgramPoint? LockedAt { get; init; }

    /// <summary>In an arena, a mark is deeper than all before it, and an allocation as deep as the last mark.</summary>
    public int Depth { get; init; }

    public bool HasEnded => Status is Status.Ended or Status.Consumed;

    /// <summary>Whether it only holds other objects, all of which are known.</summary>
    public bool IsContainer => Protocol >= Protocol.Holder;

    /// <summary>Whether it is rented from one of .NET's pools, and so falls under the rules for those.</summary>
    public bool IsRental => Protocol is Protocol.Array or Protocol.MemoryOwner;

    public Value Value => Value.Object(Id);

    public Resource Become(Status status, ProgramPoint? point = null) =>
        this with { Status = status, Change = point, IsDoubtful = false, MayHaveEnded = false };
}
