using static AllocGen.Analyzers.Diagnostics.ArrayPoolRules;

namespace AllocGen.Analyzers.Diagnostics;

/// <summary>The words for mistakes with <c>ArrayPool</c> and <c>MemoryPool</c>.</summary>
internal static class RentalMistakes
{
    private const string ReturnLater = "leave the return to whoever uses it last, or pass on a copy";

    public static readonly Mistake NotReturned = new(
        Leak, "is not returned to its pool on the path that leaves at line {0}", "return it there, or in a 'finally' block");

    public static readonly Mistake OwnerNotDisposed = new(
        Leak, "is not disposed on the path that leaves at line {0}, so what was rented does not go back", "declare it with 'using'");

    public static readonly Mistake OnlyMemoryKept = new(
        Leak, "is lost on the path that leaves at line {0} while its Memory is kept, so nothing can dispose it",
        "pass on the owner in place of its Memory");

    public static readonly Mistake HolderDropped = new(
        Leak, "holds something rented that is not returned on the path that leaves at line {0}", "dispose it, or return what it holds");

    public static readonly Mistake Overwritten =
        new(Leak, "is overwritten at line {0} without being returned to its pool", "return it first");

    public static readonly Mistake Discarded = new(
        Leak, "is dropped at line {0} without being returned to its pool", "keep it in a variable, and return or dispose that");

    public static readonly Mistake EntryDropped =
        new(Leak, "loses an entry here that is not returned to its pool", "take the entry out and return it");

    public static readonly Mistake FieldNeverReturned = new(
        Leak, "is given something rented at line {0}, but nothing in its type returns it or passes it on",
        "return or dispose it in Dispose");

    public static readonly Mistake ReturnedTwice =
        new(DoubleReturn, "may have been returned already, at line {0}", "return it once on each path");

    public static readonly Mistake ReturnedAgainByDispose = new(
        DoubleReturn,
        "is returned here but stays in its field, so a later Dispose returns it again, at line {0}",
        "set the field to null, and return it only if it is not null");

    public static readonly Mistake UsedAfterReturn = new(
        UseAfterReturn, "is used after it went back to its pool at line {0}", "move the use before that, or return it later");

    public static readonly Mistake LeftInField = new(
        UseAfterReturn, "is returned here but stays in its field, where the next call uses it", "set the field to null");

    public static readonly Mistake InResult =
        new(UseAfterReturn, "leaves in the result, but goes back to its pool at line {0}", "return a copy");

    public static readonly Mistake InField = new(UseAfterReturn, "is kept in a field, but goes back to its pool at line {0}", ReturnLater);

    public static readonly Mistake InCollection = new(
        UseAfterReturn, "is kept in a collection or channel, but goes back to its pool at line {0}", ReturnLater);

    public static readonly Mistake InCallee = new(
        UseAfterReturn, "is kept by the method that it is passed to, but goes back to its pool at line {0}", ReturnLater);

    public static readonly Mistake InWork = new(
        UseAfterReturn, "is used by work that has not been awaited when it goes back to its pool at line {0}",
        "await the work first, or give it a copy");

    public static readonly Mistake NullReturned =
        new(NotRented, "is null on some path, and the pool throws for that", "return it only if it is not null");

    public static readonly Mistake ForeignReturned = new(
        NotRented, "may be the array from line {0}, which was not rented",
        "keep the rented array in a variable of its own, and return that");

    public static readonly Mistake WholeArrayUsed = new(
        WholeArray, "is taken whole as data, though the array rented at line {0} may be longer than was asked for",
        "slice it to the length that was filled");
}
