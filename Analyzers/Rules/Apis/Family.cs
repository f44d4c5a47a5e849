namespace AllocGen.Analyzers.Apis;

/// <summary>The groups of types whose members mean something for ownership.</summary>
internal enum Family
{
    Other,

    /// <summary><c>BufferRef</c> and every generated <c>Sample</c>.</summary>
    Reference,
    Map,
    Scope,
    Mark,
    Handle,
    Arena,

    /// <summary>Spans, memories and the framework's readers over them.</summary>
    View,

    /// <summary>The framework's static helpers for views.</summary>
    ViewHelper,
    Nullable,

    /// <summary>Tasks, their sources and their awaiters.</summary>
    Task,

    /// <summary>Tuples and pairs.</summary>
    Tuple,
    Collection,

    /// <summary>Dictionaries, which refuse a key that they have.</summary>
    Dictionary,
    Concurrent,
    Channel,

    /// <summary>Framework types whose methods do not fail in practice.</summary>
    Infallible,
}
