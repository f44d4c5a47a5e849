namespace AllocGen;

// The messages of references and maps.
internal static partial class Errors
{
    public static BufferException Stale(Cell? cell) => new(BufferError.Stale, cell is null
        ? "This BufferRef or Sample is default: it was never acquired. Acquire one first, and use the result of a Try method only when it returned true."
        : $"This {Describe(cell as BufferCell)} has already ended: it, or a copy of the struct, was released, disposed, moved or made writable. " +
          "Use the reference that Move or MakeWritable returned, or call AddRef to give each owner a reference of its own.");

    public static BufferException StaleMap() => new(BufferError.Stale,
        "This ReadMap or WriteMap was already unmapped, or is default. Unmap each map once, after its last use, or map the buffer again.");

    public static BufferException NotWritable(BufferCell buffer) => new(BufferError.NotWritable, buffer.IsReadOnly
        ? $"This {Describe(buffer)} is read-only memory. Call MakeWritable and write to the copy that it returns."
        : $"This {Describe(buffer)} is not writable, as its buffer has other references. Release those, or call MakeWritable and write to the reference that it returns.");

    public static BufferException CannotGrow(BufferCell buffer) => new(BufferError.NotWritable,
        $"This {Describe(buffer)} cannot reach outside its window, as its buffer has other references. Release those, or call MakeWritable first.");

    public static BufferException EndedWhileMapped(BufferCell? buffer) => new(BufferError.Mapped,
        $"This {Describe(buffer)} cannot end while a map of it is open. Unmap first.");

    public static BufferException SharedWhileMapped(BufferCell buffer) => new(BufferError.Mapped,
        $"This {Describe(buffer)} cannot gain a reference while it is mapped for writing. Unmap first.");

    public static BufferException MapConflict(BufferCell buffer, MapMode wanted) => new(BufferError.MapConflict,
        $"This {Describe(buffer)} has open maps that do not admit {wanted} access. Unmap those first, or open the outermost with MapReadWrite.");

    public static BufferException MapRequired(BufferCell buffer) => new(BufferError.MapRequired,
        $"This {Describe(buffer)} is in {buffer.Block.MemoryType}, which is addressable only while mapped. Use the span of MapRead, MapWrite or MapReadWrite.");

    public static BufferException WrongHeader(BufferCell buffer, Type wanted) => new(BufferError.WrongHeader,
        $"This {Describe(buffer)} has {(buffer.Header is { } header ? $"a {header.Type.Name} header" : "no header")}, not a {wanted.Name}. " +
        $"Test with HasHeader first, or put Header = typeof({wanted.Name}) in the policy.");

    public static BufferException TooManyReferences(BufferCell buffer) => new(BufferError.Exhausted,
        $"This {Describe(buffer)} has the most references that a buffer can have. Release the ones that AddRef and Share returned.");

    public static ArgumentOutOfRangeException OutsideRange(string parameter, long value, long offset, long length, string range, int limit) => new(parameter, value,
        $"A BufferRef or Sample cannot see {length} bytes at offset {offset} of a {range} of {limit} bytes. Keep within the {range}.");

    private static string Describe(BufferCell? buffer) => buffer is null ? "BufferRef or Sample" : $"BufferRef or Sample of {buffer.Owner.Name}";
}
