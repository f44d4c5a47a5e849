namespace AllocGen.Analyzers.Diagnostics;

/// <summary>The rules about what is rented from <c>ArrayPool</c> and <c>MemoryPool</c>.</summary>
internal static class ArrayPoolRules
{
    public static readonly DiagnosticDescriptor Leak = Rule.Create(
        "ALG5001",
        "Return a rented array on every path",
        "An array that is not returned makes the pool allocate another.",
        "Return it in a 'finally' block, or declare a memory owner with 'using'.");

    public static readonly DiagnosticDescriptor DoubleReturn = Rule.Create(
        "ALG5002",
        "Return a rented array once",
        "The pool then hands one array to two users, who overwrite each other's data.",
        "Remove one return, or clear the field that holds the array.");

    public static readonly DiagnosticDescriptor UseAfterReturn = Rule.Create(
        "ALG5003",
        "Do not use a rented array after returning it",
        "By then it may be the next user's.",
        "Return it later, await the work that uses it, or copy the data.");

    public static readonly DiagnosticDescriptor NotRented = Rule.Create(
        "ALG5004",
        "Return only an array that was rented",
        "The pool throws for null, and for an array of a size that it does not hand out.",
        "Keep the rented array in a variable of its own, and return that if it is not null.");

    public static readonly DiagnosticDescriptor WholeArray = Rule.Create(
        "ALG5005",
        "Use only the filled part of a rented array",
        "A rented array can be longer than was asked for, and the rest of it holds an earlier user's data.",
        "Slice it to the length that was filled.");
}
