namespace AllocGen.Analyzers.Contracts;

/// <summary>What a known member does to its receiver and arguments, and what it returns.</summary>
internal enum CallEffect
{
    /// <summary>Nothing is known but its signature.</summary>
    Default,

    /// <summary>Uses its receiver and arguments, and ends and keeps nothing.</summary>
    Use,

    /// <summary>Harmless even on something that has ended.</summary>
    Inspect,

    /// <summary>Returns a copy of the contents, and no view.</summary>
    Copy,

    /// <summary>Gives the array behind a view, if there is one.</summary>
    GetArray,

    /// <summary>Puts a new array in place of its argument.</summary>
    Resize,

    /// <summary>Writes through the view that is its receiver.</summary>
    Fill,

    /// <summary>May end or keep its receiver.</summary>
    Escape,
    WrapReadOnly,

    /// <summary>Returns something that holds its arguments.</summary>
    Wrap,

    /// <summary>Keeps an item. If it returns a Boolean, only when that is true.</summary>
    Insert,

    /// <summary>Shows an item, or a part of the collection, that stays where it is.</summary>
    Peek,

    /// <summary>Gives the caller an item to own.</summary>
    Take,

    /// <summary>Gives the caller an item to own, of which the sender may have kept a reference.</summary>
    Receive,

    /// <summary>Forgets items without ending them.</summary>
    Remove,

    /// <summary>Ends every item.</summary>
    ReleaseAll,
    CreateChannel,
    Rent,
    Return,

    /// <summary>Starts work that uses its arguments until the task that it returns, if any, has been awaited.</summary>
    StartWork,

    /// <summary>Starts work that uses its arguments until the caller waits for another thread.</summary>
    Schedule,

    /// <summary>Waits for the tasks that it is given.</summary>
    WaitAll,

    /// <summary>Waits for another thread, or gives the means to.</summary>
    Synchronize,

    /// <summary>Ends the process.</summary>
    Halt,

    // The effects from here on are the steps of a protocol, which a checker carries out on the receiver.

    /// <summary>Returns its receiver in another form.</summary>
    Forward,
    HasValue,
    IsAlive,
    IsDefault,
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

    /// <summary>Returns a stream or sequence that has references of its own.</summary>
    AddOwner,
    Move,
    MakeWritable,
    Release,
    Dispose,

    /// <summary>Spoils the views of its receiver, which lives on.</summary>
    Invalidate,
    Allocate,

    /// <summary>Turns an arena handle into memory.</summary>
    Resolve,
    Mark,
    Scope,
    Reset,

    /// <summary>Returns the value that a task delivers.</summary>
    Await,

    /// <summary>Asks whether a task has finished.</summary>
    Poll,

    /// <summary>Asks how long an array is.</summary>
    Measure,

    /// <summary>Stores its second argument in its first, and returns what was there.</summary>
    Exchange,

    /// <summary>Returns its one argument.</summary>
    Identity,

    /// <summary>Throws if its receiver has been cancelled.</summary>
    CheckToken,
}
