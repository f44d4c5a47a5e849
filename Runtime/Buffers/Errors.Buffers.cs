namespace AllocGen;

// The messages of references and maps.
internal static partial class Errors
{
    public static BufferException Stale(Cell? cell)
    {
        if (cell is null)
        {
            return new(BufferError.Stale, "This BufferRef or Sample is default: it was never acquired. " +
                "Acquire one first, and use the result of a Try method only when it returned true.");
        }

        // An extra cell may have gone on to serve another source.
        var traced = cell as TracedCell;
        string subject = Describe(traced?.Lifetime?.Source ?? (cell is ExtraCell ? null : cell.Buffer?.Owner.Name));
        return new(BufferError.Stale,
            $"This {subject} has already ended: it, or a copy of the struct, was released, disposed, moved, grown or made writable. " +
            "Use the reference that Move, Grow or MakeWritable returned, or call AddRef to give each owner a reference of its own." +
            (traced?.History ?? " Run with ALLOCGEN_CHECKED=1 to see where it ended."));
    }

    public static BufferException StaleMap(Cell? cell) => new(BufferError.Stale,
        "This ReadMap or WriteMap was already unmapped, or is default. Unmap each map once, after its last use, or map the buffer again." +
        (cell as TracedCell)?.History);

    public static BufferException CopyTooLarge(BufferCell buffer, int size) => new(BufferError.Exhausted,
        $"This {Describe(buffer)} cannot be copied: {size} bytes and a new prefix and padding are more than a buffer holds. " +
        "Copy it in parts.");

    public static NotSupportedException NoArray(BufferCell buffer) => new(
        $"This {Describe(buffer)} is in {buffer.Block.MemoryType}, which has no array. " +
        "Use Span or Memory, or take the buffer from Allocator.SystemMemory.");

    public static ArgumentOutOfRangeException CannotShrink(string parameter, int length, int present) => new(parameter, length,
        $"A BufferRef or Sample of {present} bytes cannot grow to {length}. " +
        "Pass no less than its Length, or call SetLength to shorten it.");

    public static BufferException NotWritable(BufferCell buffer) => new(BufferError.NotWritable, buffer.IsReadOnly
        ? $"This {Describe(buffer)} is read-only memory. Call MakeWritable and write to the copy that it returns."
        : $"This {Describe(buffer)} is not writable, as its buffer has other references. " +
            "Release those, or call MakeWritable and write to the reference that it returns.");

    public static BufferException CannotGrow(BufferCell buffer) => new(BufferError.NotWritable,
        $"This {Describe(buffer)} cannot reach outside its window, as its buffer has other references. " +
        "Release those, or call MakeWritable first.");

    public static BufferException EndedWhileMapped(BufferCell? buffer) => new(BufferError.Mapped,
        $"This {Describe(buffer)} cannot end while a map of it is open. Unmap first.");

    public static BufferException SharedWhileMapped(BufferCell buffer) => new(BufferError.Mapped,
        $"This {Describe(buffer)} cannot gain a reference while it is mapped for writing. Unmap first.");

    public static BufferException MapConflict(BufferCell buffer, MapMode wanted) => new(BufferError.MapConflict,
        $"This {Describe(buffer)} has open maps that do not admit {wanted} access. " +
        "Unmap those first, or open the outermost with MapReadWrite.");

    public static BufferException MapRequired(BufferCell buffer) => new(BufferError.MapRequired,
        $"This {Describe(buffer)} is in {buffer.Block.MemoryType}, which is addressable only while mapped. " +
        "Use the span of MapRead, MapWrite or MapReadWrite.");

    public static BufferException WrongHeader(BufferCell buffer, Type wanted) => new(BufferError.WrongHeader,
        $"This {Describe(buffer)} has {(buffer.Header is { } header ? $"a {header.Type.Name} header" : "no header")}, " +
        $"not a {wanted.Name}. Test with HasHeader first, or put Header = typeof({wanted.Name}) in the policy.");

    public static BufferException TooManyReferences(BufferCell buffer) => new(BufferError.Exhausted,
        $"This {Describe(buffer)} has the most references that a buffer can have. Release the ones that AddRef and Share returned.");

    public static ArgumentOutOfRangeException OutsideRange(
        string parameter, long value, long offset, long length, string range, int limit) => new(parameter, value,
        $"A BufferRef or Sample cannot see {length} bytes at offset {offset} of a {range} of {limit} bytes. Keep within the {range}.");

    private static string Describe(BufferCell? buffer) => Describe(buffer?.Owner.Name);

    private static string Describe(string? source) => source is null ? "BufferRef or Sample" : $"BufferRef or Sample of {source}";
}
