using static AllocGen.Analyzers.Diagnostics.OwnershipRules;

namespace AllocGen.Analyzers.Diagnostics;

/// <summary>The words for mistakes with references, owners, maps and arenas.</summary>
internal static class Mistakes
{
    private const string UseUsing = "declare it with 'using'";
    private const string UseAddRef = "use AddRef() for a reference of your own, or mark the parameter [Consumes]";
    private const string UseMakeWritable = "call MakeWritable() and write to its result";
    private const string ShareOrCopy = "pass on a Share() in its place, or a copy of the bytes";

    public static readonly Mistake NotReleased = new(
        Leak, "is not released on the path that leaves at line {0}", $"release it there, or {UseUsing}", RentalMistakes.NotReturned);

    public static readonly Mistake NotReleasedWhileViewed = new(
        Leak,
        "is not released on the path that leaves at line {0}, and a view of it is still in use then",
        "await that work before releasing it, or pass on the reference in place of the view");

    public static readonly Mistake NotDisposed = new(
        Leak, "is not disposed on the path that leaves at line {0}", $"dispose it there, or {UseUsing}", RentalMistakes.OwnerNotDisposed);

    public static readonly Mistake HolderDropped = new(
        Leak, "holds a buffer that is not released on the path that leaves at line {0}", "dispose it, or release what it holds",
        RentalMistakes.HolderDropped);

    public static readonly Mistake LeakWhenCaught = new(
        Leak, "is not released when an exception from line {0} is caught", $"release it in the catch clause, or {UseUsing}",
        RentalMistakes.NotReturned);

    public static readonly Mistake Overwritten = new(
        Leak, "is overwritten at line {0} without being released", "release it first", RentalMistakes.Overwritten);

    public static readonly Mistake Discarded = new(
        Leak, "is dropped at line {0} without being released", "keep it in a 'using' variable", RentalMistakes.Discarded);

    public static readonly Mistake EntryDropped = new(
        Leak, "loses an entry here whose buffer is not released", "take the entry out and release it", RentalMistakes.EntryDropped);

    public static readonly Mistake Unguarded = new(LeakIfThrown, "would leak if the call at line {0} threw", UseUsing);

    public static readonly Mistake EndedTwice = new(
        WrongRelease,
        "may have ended already, at line {0}",
        "end it once on each path, or take a second reference with AddRef()",
        RentalMistakes.ReturnedTwice);

    public static readonly Mistake EndedAgainByDispose = new(
        WrongRelease,
        "is released at line {0} each time, so a second Dispose throws",
        "call Dispose() on the reference, which allows one that has ended",
        RentalMistakes.ReturnedAgainByDispose);

    public static readonly Mistake BorrowedEnded =
        new(WrongRelease, "is ended here, but as a parameter (line {0}) it belongs to the caller", UseAddRef);

    public static readonly Mistake BorrowedKept =
        new(WrongRelease, "is kept here, but as a parameter (line {0}) it belongs to the caller", UseAddRef);

    public static readonly Mistake BorrowedReturned = new(
        WrongRelease,
        "is returned for the caller to release, but as a parameter (line {0}) it is only borrowed",
        "return AddRef(), or mark the result [Borrowed]");

    public static readonly Mistake LeftEnded = new(
        WrongRelease,
        "is ended here and left in a 'ref' parameter (line {0})",
        "assign the parameter a live reference, or take it by value with [Consumes]");

    public static readonly Mistake TakenThoughRefused = new(
        WrongRelease,
        "is taken over here, though the result then tells the caller that it was not (line {0})",
        "leave it alone on that path, or return the other value");

    public static readonly Mistake UsedAfterEnd = new(
        UseAfterEnd,
        "is used after the reference ended at line {0}",
        "move the use before that, or end the reference later",
        RentalMistakes.UsedAfterReturn);

    public static readonly Mistake UsedAfterDisposal = new(
        UseAfterEnd, "is used after its buffers were given up at line {0}", "move the use before that, or copy the bytes");

    public static readonly Mistake UsedAfterSending = new(
        UseAfterEnd, "is used after the reference went at line {0} to a receiver that may release it at once",
        "use it before that, or send AddRef()");

    public static readonly Mistake EndedAfterSending = new(
        UseAfterEnd, "is released after it went at line {0} to a receiver that now owns it", "leave it to the receiver, or send AddRef()");

    public static readonly Mistake ViewOutlivesReference = new(
        UseAfterEnd,
        "is returned, but the reference behind it ends at line {0}",
        "return the reference itself, or a copy of the bytes",
        RentalMistakes.InResult);

    public static readonly Mistake HandedOverUnderCleanup = new(
        HandOverUnderCleanup, "is handed over, but the 'using' or 'finally' at line {0} will still end it",
        "hand over the result of Move()");

    public static readonly Mistake InResult = new(
        Outlives, "leaves inside the result, but its buffer ends at line {0}", "put a Share() in the result, or a copy of the bytes",
        RentalMistakes.InResult);

    public static readonly Mistake InField =
        new(Outlives, "is kept in a field, but its buffer ends at line {0}", ShareOrCopy, RentalMistakes.InField);

    public static readonly Mistake InCollection = new(
        Outlives, "is kept in a collection or channel, but its buffer ends at line {0}", ShareOrCopy, RentalMistakes.InCollection);

    public static readonly Mistake HolderSent = new(
        Outlives, "goes to a channel or queue, but its buffer ends at line {0}", "leave it to the receiver to dispose",
        RentalMistakes.InCollection);

    public static readonly Mistake InCallee = new(
        Outlives, "is kept by the method that it is passed to, but its buffer ends at line {0}", ShareOrCopy, RentalMistakes.InCallee);

    public static readonly Mistake InWork = new(
        Outlives,
        "is used by work that has not been awaited when its buffer ends at line {0}",
        "await the work first, or give it a Share() or a copy of the bytes",
        RentalMistakes.InWork);

    public static readonly Mistake WrittenWhileShared = new(
        SharedWrite, "is written while the buffer may still be shared since line {0}",
        $"end the other reference first, or {UseMakeWritable}");

    public static readonly Mistake ReadOnlyWritten = new(SharedWrite, "is written, but wraps read-only memory (line {0})", UseMakeWritable);

    public static readonly Mistake WritableDiscarded = new(
        DiscardedWritable, "is ended by MakeWritable(), and the writable reference that it returns is discarded", "assign the result");

    public static readonly Mistake GrownDiscarded = new(
        DiscardedWritable, "is ended by Grow(), and the longer reference that it returns is discarded", "assign the result");

    public static readonly Mistake ParameterWritten = new(
        UncheckedWrite, "is written, but the caller may share it (line {0})", "mark the parameter [Writable], or test IsWritable first");

    public static readonly Mistake ReceivedWritten =
        new(UncheckedWrite, "is written, but whoever passed it in at line {0} may share it", UseMakeWritable);

    public static readonly Mistake NotUnmapped = new(LeftOpen, "is not unmapped on the path through line {0}", UseUsing);

    public static readonly Mistake ScopeNotDisposed = new(LeftOpen, "is not disposed on the path through line {0}", UseUsing);

    public static readonly Mistake UnmappedTwice =
        new(UseAfterUnmap, "may have been unmapped already, at line {0}", "unmap it once on each path");

    public static readonly Mistake UsedAfterUnmapping = new(
        UseAfterUnmap, "is used after the map was closed at line {0}", "move the use before that, or copy the bytes");

    public static readonly Mistake MapHandedOver = new(
        UseAfterUnmap, "is handed over, but the 'using' or 'finally' at line {0} will unmap it", "leave that to the receiver");

    public static readonly Mistake ViewOutlivesMap = new(
        UseAfterUnmap, "is returned, but the map behind it is closed at line {0}", "return a copy of the bytes");

    public static readonly Mistake EndedWhileMapped = new(ChangeUnderMap, "ends while the map from line {0} is open", "unmap first");

    public static readonly Mistake SharedUnderWriteMap =
        new(ChangeUnderMap, "gains a reference while the write map from line {0} is open", "unmap first");

    public static readonly Mistake WrongMode = new(
        MapConflict, "is accessed in a mode that the map from line {0} refuses", "close that map first, or open it with MapReadWrite()");

    public static readonly Mistake UsedAfterDrop = new(
        UseAfterReset, "is used after the arena dropped it at line {0}",
        "move the use before that, or allocate it outside the scope or mark");

    public static readonly Mistake ViewOutlivesScope = new(
        UseAfterReset, "is returned, but the arena drops it at line {0}", "allocate it before the scope opens, or return a copy");

    public static readonly Mistake MarkDropped = new(
        WrongMark, "was dropped by the reset at line {0}", "reset to inner marks before outer ones, or take a new mark");

    public static readonly Mistake MarkOfAnotherArena =
        new(WrongMark, "was taken from another arena at line {0}", "reset the arena that made it");
}
