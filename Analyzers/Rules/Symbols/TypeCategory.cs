namespace AllocGen.Analyzers.Symbols;

/// <summary>The groups of types whose members mean something for ownership.</summary>
internal enum TypeCategory
{
    Other,

    /// <summary><c>BufferRef</c>, every generated <c>Sample</c>, and a type parameter that is constrained to <c>IBuffer</c>.</summary>
    Reference,
    Map,
    Scope,
    Mark,
    Handle,

    /// <summary>AllocGen's classes that hold buffers until they are disposed: writers, sequences and leases.</summary>
    Owner,
    Arena,

    /// <summary>Pools and managers.</summary>
    Source,

    /// <summary>Spans, memories, pointers, and the .NET types that read from them in place.</summary>
    View,

    /// <summary>An array, or a segment of one, whose elements hold nothing that is tracked.</summary>
    Array,

    /// <summary>The static helpers of .NET for views and arrays.</summary>
    ViewHelper,
    ArrayPool,
    MemoryPool,
    MemoryOwner,
    Nullable,

    /// <summary>Tasks and their awaiters.</summary>
    Task,
    TaskSource,

    /// <summary>Threads, locks and signals.</summary>
    Threading,

    /// <summary>Tuples and pairs.</summary>
    Tuple,
    Collection,

    /// <summary>Dictionaries, which refuse a key that they have.</summary>
    Dictionary,
    Concurrent,

    /// <summary>Channels and the blocks of TPL Dataflow.</summary>
    Channel,

    /// <summary>The .NET types whose methods keep nothing, and do not fail in practice.</summary>
    Infallible,
}
