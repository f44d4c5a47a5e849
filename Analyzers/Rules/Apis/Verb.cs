namespace AllocGen.Analyzers.Apis;

/// <summary>What a member does to its receiver and arguments, and what it returns.</summary>
internal enum Verb
{
    /// <summary>Uses its receiver and ends nothing.</summary>
    Use,

    /// <summary>Harmless even on something that has ended.</summary>
    Inspect,

    /// <summary>May end or keep its receiver.</summary>
    Obscure,

    /// <summary>Returns its receiver in another form.</summary>
    Forward,
    HasValue,
    IsAlive,
    IsWritable,
    CountReferences,
    View,
    WritableView,
    Header,
    WritableHeader,
    MapRead,
    MapWrite,
    MapReadWrite,
    AddRef,
    AsStream,
    Move,
    MakeWritable,
    Release,
    Dispose,
    WrapReadOnly,

    /// <summary>Writes through the view that is its receiver.</summary>
    Fill,
    Allocate,

    /// <summary>Turns an arena handle into memory.</summary>
    Resolve,
    Mark,
    Scope,
    Reset,

    /// <summary>Returns the value that a task delivers.</summary>
    Redeem,

    /// <summary>Returns something that holds its arguments.</summary>
    Wrap,
    Insert,

    /// <summary>Gives the caller an item to own.</summary>
    Take,

    /// <summary>Gives the caller an item to own, of which the sender may have kept a reference.</summary>
    Receive,

    /// <summary>Shows an item that stays where it is.</summary>
    Peek,

    /// <summary>Forgets items without ending them.</summary>
    Drop,

    /// <summary>Reaches every item, and may end it.</summary>
    Drain,

    /// <summary>Ends the process.</summary>
    Halt,

    /// <summary>Throws if its receiver has been cancelled.</summary>
    CheckToken,
}
