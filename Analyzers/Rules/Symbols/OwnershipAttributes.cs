using System.Collections.Immutable;

namespace AllocGen.Analyzers.Symbols;

/// <summary>The ownership attributes on one parameter or result.</summary>
[Flags]
internal enum OwnershipMarks
{
    None = 0,
    Consumes = 1,
    ConsumesWhenTrue = 2,
    ConsumesWhenFalse = 4,
    ConsumesWhen = ConsumesWhenTrue | ConsumesWhenFalse,
    Borrowed = 8,
    Writable = 16,
}

/// <summary>The one reader of attributes. A member that has none takes those of the one that it overrides or implements.</summary>
internal static class OwnershipAttributes
{
    private static readonly (OwnershipMarks Mark, string Text)[] s_spellings =
    [
        (OwnershipMarks.Consumes, "Consumes"),
        (OwnershipMarks.ConsumesWhenTrue, "ConsumesWhen(true)"),
        (OwnershipMarks.ConsumesWhenFalse, "ConsumesWhen(false)"),
        (OwnershipMarks.Borrowed, "Borrowed"),
        (OwnershipMarks.Writable, "Writable"),
    ];

    public static OwnershipMarks ToMark(this AttributeData attribute) => attribute.AttributeClass switch
    {
        null => OwnershipMarks.None,
        { } type when !type.IsAllocGen() => OwnershipMarks.None,
        { Name: "ConsumesAttribute" } => OwnershipMarks.Consumes,
        { Name: "BorrowedAttribute" } => OwnershipMarks.Borrowed,
        { Name: "WritableAttribute" } => OwnershipMarks.Writable,
        { Name: "ConsumesWhenAttribute" } when Flag(attribute) is { } result =>
            result ? OwnershipMarks.ConsumesWhenTrue : OwnershipMarks.ConsumesWhenFalse,
        _ => OwnershipMarks.None,
    };

    public static bool HasAny(this OwnershipMarks marks, OwnershipMarks wanted) => (marks & wanted) != 0;

    /// <summary>The marks as they are written in source, without brackets.</summary>
    public static string Names(this OwnershipMarks marks) =>
        string.Join(", ", s_spellings.Where(spelling => marks.HasAny(spelling.Mark)).Select(spelling => spelling.Text));

    public static string Spelling(this OwnershipMarks marks) => marks == OwnershipMarks.None ? "unmarked" : $"[{marks.Names()}]";

    public static OwnershipMarks Marks(this IParameterSymbol parameter)
    {
        OwnershipMarks marks = MarksIn(parameter.GetAttributes());
        if (parameter is not { Ordinal: >= 0, ContainingSymbol: IMethodSymbol method }) return marks;
        return method.Bases()
            .Where(other => parameter.Ordinal < other.Parameters.Length)
            .Aggregate(marks, (all, other) => all | MarksIn(other.Parameters[parameter.Ordinal].GetAttributes()));
    }

    /// <summary>The result on which the method takes the argument over, if that depends on the result.</summary>
    public static bool? ConsumedWhen(this OwnershipMarks marks) =>
        marks.HasAny(OwnershipMarks.ConsumesWhen) && !marks.HasAny(OwnershipMarks.Consumes)
            ? marks.HasAny(OwnershipMarks.ConsumesWhenTrue)
            : null;

    public static bool ReturnsBorrowed(this IMethodSymbol method) =>
        method.Bases().Prepend(method).Any(other => MarksIn(other.GetReturnTypeAttributes()).HasAny(OwnershipMarks.Borrowed));

    public static bool NeverReturns(this IMethodSymbol method) => Named(method.GetAttributes(), "DoesNotReturnAttribute") is not null;

    /// <summary>The value of the argument for which the method throws.</summary>
    public static bool? ThrowsWhen(this IParameterSymbol parameter) => Flag(Named(parameter.GetAttributes(), "DoesNotReturnIfAttribute"));

    private static OwnershipMarks MarksIn(ImmutableArray<AttributeData> attributes) =>
        attributes.Aggregate(OwnershipMarks.None, (marks, attribute) => marks | attribute.ToMark());

    private static AttributeData? Named(ImmutableArray<AttributeData> attributes, string name) =>
        attributes.FirstOrDefault(attribute => attribute.AttributeClass?.Name == name);

    private static bool? Flag(AttributeData? attribute) =>
        attribute?.ConstructorArguments is [{ Kind: TypedConstantKind.Primitive, Value: bool flag }] ? flag : null;
}
