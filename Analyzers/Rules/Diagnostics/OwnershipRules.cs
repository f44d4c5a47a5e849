namespace AllocGen.Analyzers.Diagnostics;

/// <summary>The rules about references, maps and arenas.</summary>
internal static class OwnershipRules
{
    public static readonly DiagnosticDescriptor MissingAttribute = Rule.Create(
        "ALG0006",
        "Mark how a public method treats a reference",
        "Callers in other assemblies are checked against the signature alone.",
        "Add the attribute that says what the body does.",
        DiagnosticSeverity.Info,
        "Usage");

    public static readonly DiagnosticDescriptor Leak = Rule.Create(
        "ALG1001",
        "Release a reference on every path",
        "A reference that is never released keeps its buffer out of the pool for good.",
        "Declare it with 'using', or release it on every path.");

    public static readonly DiagnosticDescriptor WrongRelease = Rule.Create(
        "ALG1002",
        "End a reference once, and only one that you own",
        "Ending a reference twice throws, and ending or keeping a borrowed one breaks its owner.",
        "End it once, and take AddRef() for a reference of your own.");

    public static readonly DiagnosticDescriptor UseAfterEnd = Rule.Create(
        "ALG1003",
        "Do not use a reference after it has ended",
        "The reference throws, and a span taken from it shows bytes that are now someone else's.",
        "Use it first, or end it later.");

    public static readonly DiagnosticDescriptor LeakIfThrown = Rule.Create(
        "ALG1004",
        "Guard a reference or map against exceptions",
        "Without 'using' or 'finally', an exception skips the release.",
        "Declare it with 'using'.",
        DiagnosticSeverity.Info);

    public static readonly DiagnosticDescriptor HandOverUnderCleanup = Rule.Create(
        "ALG1005",
        "Move a reference out of 'using' or 'finally' to hand it over",
        "The receiver would get a reference that ends as soon as this block does.",
        "Hand over the result of Move().");

    public static readonly DiagnosticDescriptor FieldNeverReleased = Rule.Create(
        "ALG1006",
        "Release the references that a field holds",
        "Nothing outside the type can reach a private field, so the type must end what it keeps there.",
        "Release it in Dispose.");

    public static readonly DiagnosticDescriptor DroppedItems = Rule.Create(
        "ALG1007",
        "Release the references that a channel drops",
        "A channel that drops items does not release them.",
        "Pass an itemDropped callback that does.");

    public static readonly DiagnosticDescriptor Outlives = Rule.Create(
        "ALG1008",
        "Do not let a view outlive its buffer",
        "Once the buffer is back in its pool, the view shows the next user's bytes.",
        "Await the work, pass on a Share() in place of the view, or copy the bytes.");

    public static readonly DiagnosticDescriptor SharedWrite = Rule.Create(
        "ALG2001",
        "Do not write to a shared or read-only buffer",
        "Only the sole reference to a writable buffer may write.",
        "End the others first, or write to the result of MakeWritable().");

    public static readonly DiagnosticDescriptor DiscardedWritable = Rule.Create(
        "ALG2002",
        "Use the result of MakeWritable",
        "MakeWritable ends the reference that it is called on and returns the one to write to.",
        "Assign the result.");

    public static readonly DiagnosticDescriptor UncheckedWrite = Rule.Create(
        "ALG2003",
        "Make sure that a reference from elsewhere is writable",
        "Whoever passed the reference may have kept another to the same buffer.",
        "Test IsWritable, call MakeWritable(), or mark the parameter [Writable].");

    public static readonly DiagnosticDescriptor LeftOpen = Rule.Create(
        "ALG3001",
        "Close a map or arena scope on every path",
        "An open map keeps its buffer locked, and an open scope keeps its memory in use.",
        "Declare it with 'using'.");

    public static readonly DiagnosticDescriptor UseAfterUnmap = Rule.Create(
        "ALG3002",
        "Do not use a map after unmapping it",
        "The address of a map is valid only until it is unmapped.",
        "Use it first, or copy the bytes.");

    public static readonly DiagnosticDescriptor ChangeUnderMap = Rule.Create(
        "ALG3003",
        "Unmap before ending or sharing a reference",
        "A mapped reference cannot be released, and a buffer under a write map gains no references.",
        "Unmap first.");

    public static readonly DiagnosticDescriptor MapConflict = Rule.Create(
        "ALG3004",
        "Stay within the mode of the open map",
        "While a map is open, other access to the buffer needs the same mode or a narrower one.",
        "Close that map first, or open it with MapReadWrite().");

    public static readonly DiagnosticDescriptor UseAfterReset = Rule.Create(
        "ALG4001",
        "Do not use arena memory after it was dropped",
        "The arena hands those bytes out again.",
        "Use it before the reset, or allocate it outside the scope or mark.");

    public static readonly DiagnosticDescriptor WrongMark = Rule.Create(
        "ALG4002",
        "Reset an arena only to a mark that it still has",
        "A mark is good for the arena that made it, until a reset to an earlier point.",
        "Reset to inner marks before outer ones.");
}
