using AllocGen.Analyzers.Flow;

namespace AllocGen.Analyzers.Reporting;

/// <summary>One way to break a rule, and its words. In them, {0} is the line of the other place that is involved.</summary>
internal sealed class Mistake(DiagnosticDescriptor rule, string problem, string remedy)
{
    private const string UseUsing = "declare it with 'using'";
    private const string UseAddRef = "use AddRef() for a reference of your own, or mark the parameter [Consumes]";
    private const string UseMakeWritable = "call MakeWritable() and write to its result";

    public static readonly Mistake Leak = new(OwnershipRules.Leak, "is not released on the path that leaves at line {0}", $"release it there, or {UseUsing}");
    public static readonly Mistake LeakWhenCaught = new(OwnershipRules.Leak, "is not released when an exception from line {0} is caught", $"release it in the catch clause, or {UseUsing}");
    public static readonly Mistake Overwritten = new(OwnershipRules.Leak, "is overwritten at line {0} without being released", "release it first");
    public static readonly Mistake Discarded = new(OwnershipRules.Leak, "is dropped at line {0} without being released", "keep it in a 'using' variable");
    public static readonly Mistake LeakIfThrown = new(OwnershipRules.LeakIfThrown, "would leak if the call at line {0} threw", UseUsing);

    public static readonly Mistake EndedTwice = new(OwnershipRules.WrongRelease, "may have ended already, at line {0}", "end it once on each path, or take a second reference with AddRef()");
    public static readonly Mistake BorrowedEnded = new(OwnershipRules.WrongRelease, "is ended here, but as a parameter (line {0}) it belongs to the caller", UseAddRef);
    public static readonly Mistake BorrowedKept = new(OwnershipRules.WrongRelease, "is kept here, but as a parameter (line {0}) it belongs to the caller", UseAddRef);
    public static readonly Mistake BorrowedReturned = new(OwnershipRules.WrongRelease, "is returned for the caller to release, but as a parameter (line {0}) it is only borrowed", "return AddRef(), or mark the result [Borrowed]");
    public static readonly Mistake LeftEnded = new(OwnershipRules.WrongRelease, "is ended here and left in a 'ref' parameter (line {0})", "assign the parameter a live reference, or take it by value with [Consumes]");
    public static readonly Mistake TakenThoughRefused = new(OwnershipRules.WrongRelease, "is taken over here, though the result then tells the caller that it was not (line {0})", "leave it alone on that path, or return the other value");

    public static readonly Mistake UsedAfterEnd = new(OwnershipRules.UseAfterEnd, "is used after the reference ended at line {0}", "move the use before that, or end the reference later");
    public static readonly Mistake UsedAfterSending = new(OwnershipRules.UseAfterEnd, "is used after the reference went at line {0} to a receiver that may release it at once", "use it before that, or send AddRef()");
    public static readonly Mistake EndedAfterSending = new(OwnershipRules.UseAfterEnd, "is released after it went at line {0} to a receiver that now owns it", "leave it to the receiver, or send AddRef()");
    public static readonly Mistake HandedOverUnderCleanup = new(OwnershipRules.HandOverUnderCleanup, "is handed over, but the 'using' or 'finally' at line {0} will still end it", "hand over the result of Move()");

    public static readonly Mistake WrittenWhileShared = new(OwnershipRules.SharedWrite, "is written while the buffer may still be shared since line {0}", $"end the other reference first, or {UseMakeWritable}");
    public static readonly Mistake ReadOnlyWritten = new(OwnershipRules.SharedWrite, "is written, but wraps read-only memory (line {0})", UseMakeWritable);
    public static readonly Mistake WritableDiscarded = new(OwnershipRules.DiscardedWritable, "is ended by MakeWritable(), and the writable reference that it returns is discarded", "assign the result");
    public static readonly Mistake ParameterWritten = new(OwnershipRules.UncheckedWrite, "is written, but the caller may share it (line {0})", "mark the parameter [Writable], or test IsWritable first");
    public static readonly Mistake ReceivedWritten = new(OwnershipRules.UncheckedWrite, "is written, but whoever passed it in at line {0} may share it", UseMakeWritable);

    public static readonly Mistake NotUnmapped = new(OwnershipRules.LeftOpen, "is not unmapped on the path through line {0}", UseUsing);
    public static readonly Mistake ScopeNotDisposed = new(OwnershipRules.LeftOpen, "is not disposed on the path through line {0}", UseUsing);
    public static readonly Mistake UnmappedTwice = new(OwnershipRules.UseAfterUnmap, "may have been unmapped already, at line {0}", "unmap it once on each path");
    public static readonly Mistake UsedAfterUnmap = new(OwnershipRules.UseAfterUnmap, "is used after the map was closed at line {0}", "move the use before that, or copy the bytes");
    public static readonly Mistake MapHandedOver = new(OwnershipRules.UseAfterUnmap, "is handed over, but the 'using' or 'finally' at line {0} will unmap it", "leave that to the receiver");
    public static readonly Mistake EndedWhileMapped = new(OwnershipRules.ChangeUnderMap, "ends while the map from line {0} is open", "unmap first");
    public static readonly Mistake SharedUnderWriteMap = new(OwnershipRules.ChangeUnderMap, "gains a reference while the write map from line {0} is open", "unmap first");
    public static readonly Mistake MapConflict = new(OwnershipRules.MapConflict, "is accessed in a mode that the map from line {0} refuses", "close that map first, or open it with MapReadWrite()");

    public static readonly Mistake UsedAfterReset = new(OwnershipRules.UseAfterReset, "is used after the arena dropped it at line {0}", "move the use before that, or allocate it outside the scope or mark");
    public static readonly Mistake MarkDropped = new(OwnershipRules.WrongMark, "was dropped by the reset at line {0}", "reset to inner marks before outer ones, or take a new mark");
    public static readonly Mistake MarkOfAnotherArena = new(OwnershipRules.WrongMark, "was taken from another arena at line {0}", "reset the arena that made it");

    private static readonly Mistake ViewOutlivesReference = new(OwnershipRules.UseAfterEnd, "is returned, but the reference behind it ends at line {0}", "return the reference itself, or a copy of the bytes");
    private static readonly Mistake ViewOutlivesMap = new(OwnershipRules.UseAfterUnmap, "is returned, but the map behind it is closed at line {0}", "return a copy of the bytes");
    private static readonly Mistake ViewOutlivesScope = new(OwnershipRules.UseAfterReset, "is returned, but the arena drops it at line {0}", "allocate it before the scope opens, or return a copy");

    public DiagnosticDescriptor Rule => rule;

    public string Problem => problem;

    public string Remedy => remedy;

    public static Mistake ViewOutlives(Kind kind) => kind switch
    {
        Kind.Map => ViewOutlivesMap,
        Kind.Allocation => ViewOutlivesScope,
        _ => ViewOutlivesReference,
    };
}
