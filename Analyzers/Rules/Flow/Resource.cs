namespace AllocGen.Analyzers.Flow;

internal enum Kind { Reference, Map, Stream, Arena, Scope, Mark, Allocation }

internal enum Status
{
    /// <summary>This method must end it or hand it over.</summary>
    Owned,

    /// <summary>A parameter that the caller will end.</summary>
    Borrowed,

    /// <summary>Alive, and not this method's duty.</summary>
    Foreign,

    /// <summary>It went where the analysis cannot follow.</summary>
    Lost,
    Packed,
    Given,
    Sent,
    Consumed,
    Ended,

    /// <summary>A mistake was reported; any other would only follow from it.</summary>
    Excused,
}

internal enum Sharing { None, Possible, ReadOnly }

[Flags]
internal enum Access { None = 0, Read = 1, Write = 2, ReadWrite = Read | Write }

/// <summary>One thing with a lifetime, as one path sees it. Every variable that holds it shares this one record.</summary>
internal sealed record Resource(int Id, Kind Kind, Site Origin, Status Status)
{
    /// <summary>Where it came by its status.</summary>
    public Site? Change { get; init; }

    /// <summary>Equal for the references, streams and maps of one buffer, and for the contents of one arena. Zero if not known.</summary>
    public int Group { get; init; }

    /// <summary>For a map, the reference that it was opened on.</summary>
    public int Parent { get; init; }

    /// <summary>For a reference, that it is not <see langword="default"/>; for an arena, that it is no other under a second name.</summary>
    public bool IsCertain { get; init; }

    public Sharing Sharing { get; init; }

    /// <summary>For a map, the mode in which the outermost map locked the buffer.</summary>
    public Access Lock { get; init; }

    /// <summary>For a map, where the outermost map was opened.</summary>
    public Site? LockedAt { get; init; }

    /// <summary>In an arena, a mark is deeper than all before it, and an allocation as deep as the last mark.</summary>
    public int Depth { get; init; }

    /// <summary>Where a view of it is returned, once the finally blocks have run.</summary>
    public Site? ReturnedAt { get; init; }

    public bool HasEnded => Status is Status.Ended or Status.Consumed;

    public Resource Become(Status status, Site? site = null) => this with { Status = status, Change = site };
}
