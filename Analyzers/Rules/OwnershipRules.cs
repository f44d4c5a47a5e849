namespace AllocGen.Analyzers;

/// <summary>The rules about references, maps and arenas.</summary>
internal static class OwnershipRules
{
    private const string Category = "Reliability";

    // The value, what is wrong with it and where, and the remedy.
    private const string Message = "'{0}' {1}; {2}";

    public static readonly DiagnosticDescriptor Leak = new(
        "ALG1001", "Release a reference on every path", Message, Category, DiagnosticSeverity.Warning, true,
        "A reference that is never released keeps its buffer out of the pool for good.", HelpLink.For("ALG1001"));

    public static readonly DiagnosticDescriptor WrongRelease = new(
        "ALG1002", "End a reference once, and only one that you own", Message, Category, DiagnosticSeverity.Warning, true,
        "Ending a reference twice throws, and ending or keeping a borrowed one breaks its owner.", HelpLink.For("ALG1002"));

    public static readonly DiagnosticDescriptor UseAfterEnd = new(
        "ALG1003", "Do not use a reference after it has ended", Message, Category, DiagnosticSeverity.Warning, true,
        "The reference throws, and a span taken from it shows bytes that are now someone else's.", HelpLink.For("ALG1003"));

    public static readonly DiagnosticDescriptor LeakIfThrown = new(
        "ALG1004", "Guard a reference or map against exceptions", Message, Category, DiagnosticSeverity.Info, true,
        "Without 'using' or 'finally', an exception skips the release.", HelpLink.For("ALG1004"));

    public static readonly DiagnosticDescriptor HandOverUnderCleanup = new(
        "ALG1005", "Move a reference out of 'using' or 'finally' to hand it over", Message, Category, DiagnosticSeverity.Warning, true,
        "The receiver would get a reference that ends as soon as this block does.", HelpLink.For("ALG1005"));

    public static readonly DiagnosticDescriptor FieldNeverReleased = new(
        "ALG1006", "Release the references that a field holds", Message, Category, DiagnosticSeverity.Warning, true,
        "Nothing outside the type can reach a private field, so the type must end what it keeps there.", HelpLink.For("ALG1006"));

    public static readonly DiagnosticDescriptor DroppedItems = new(
        "ALG1007", "Release the references that a channel drops", Message, Category, DiagnosticSeverity.Warning, true,
        "A channel that drops items does not release them.", HelpLink.For("ALG1007"));

    public static readonly DiagnosticDescriptor SharedWrite = new(
        "ALG2001", "Do not write to a shared or read-only buffer", Message, Category, DiagnosticSeverity.Warning, true,
        "Only the sole reference to a writable buffer may write.", HelpLink.For("ALG2001"));

    public static readonly DiagnosticDescriptor DiscardedWritable = new(
        "ALG2002", "Use the result of MakeWritable", Message, Category, DiagnosticSeverity.Warning, true,
        "MakeWritable ends the reference that it is called on and returns the one to write to.", HelpLink.For("ALG2002"));

    public static readonly DiagnosticDescriptor UncheckedWrite = new(
        "ALG2003", "Make sure that a reference from elsewhere is writable", Message, Category, DiagnosticSeverity.Warning, true,
        "Whoever passed the reference may have kept another to the same buffer.", HelpLink.For("ALG2003"));

    public static readonly DiagnosticDescriptor LeftOpen = new(
        "ALG3001", "Close a map or arena scope on every path", Message, Category, DiagnosticSeverity.Warning, true,
        "An open map keeps its buffer locked, and an open scope keeps its memory in use.", HelpLink.For("ALG3001"));

    public static readonly DiagnosticDescriptor UseAfterUnmap = new(
        "ALG3002", "Do not use a map after unmapping it", Message, Category, DiagnosticSeverity.Warning, true,
        "The address of a map is valid only until it is unmapped.", HelpLink.For("ALG3002"));

    public static readonly DiagnosticDescriptor ChangeUnderMap = new(
        "ALG3003", "Unmap before ending or sharing a reference", Message, Category, DiagnosticSeverity.Warning, true,
        "A mapped reference cannot be released, and a buffer under a write map gains no references.", HelpLink.For("ALG3003"));

    public static readonly DiagnosticDescriptor MapConflict = new(
        "ALG3004", "Stay within the mode of the open map", Message, Category, DiagnosticSeverity.Warning, true,
        "While a map is open, other access to the buffer needs the same mode or a narrower one.", HelpLink.For("ALG3004"));

    public static readonly DiagnosticDescriptor UseAfterReset = new(
        "ALG4001", "Do not use arena memory after it was dropped", Message, Category, DiagnosticSeverity.Warning, true,
        "The arena hands those bytes out again.", HelpLink.For("ALG4001"));

    public static readonly DiagnosticDescriptor WrongMark = new(
        "ALG4002", "Reset an arena only to a mark that it still has", Message, Category, DiagnosticSeverity.Warning, true,
        "A mark is good for the arena that made it, until a reset to an earlier point.", HelpLink.For("ALG4002"));
}
