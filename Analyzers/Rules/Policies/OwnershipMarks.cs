using AllocGen.Generator.Model;
using Microsoft.CodeAnalysis;

namespace AllocGen.Analyzers.Policies;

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

internal static class OwnershipMarksExtensions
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
        var type when type.HasName("AllocGen.ConsumesAttribute") => OwnershipMarks.Consumes,
        var type when type.HasName("AllocGen.BorrowedAttribute") => OwnershipMarks.Borrowed,
        var type when type.HasName("AllocGen.WritableAttribute") => OwnershipMarks.Writable,
        var type when type.HasName("AllocGen.ConsumesWhenAttribute") && attribute.ConstructorArguments is [{ Kind: TypedConstantKind.Primitive, Value: bool result }] =>
            result ? OwnershipMarks.ConsumesWhenTrue : OwnershipMarks.ConsumesWhenFalse,
        _ => OwnershipMarks.None,
    };

    public static bool HasAny(this OwnershipMarks marks, OwnershipMarks wanted) => (marks & wanted) != 0;

    /// <summary>The marks as they are written in source.</summary>
    public static string Spelling(this OwnershipMarks marks) => marks == OwnershipMarks.None
        ? "unmarked"
        : $"[{string.Join(", ", s_spellings.Where(spelling => marks.HasAny(spelling.Mark)).Select(spelling => spelling.Text))}]";
}
