using System.Runtime.CompilerServices;

namespace AllocGen;

// The messages of typed references, which count in elements.
internal static partial class Errors
{
    public static ArgumentException NotWholeElements<T>(string parameter, int bytes) where T : unmanaged => new(
        $"A window of {bytes} bytes is not a whole number of {typeof(T).Name}, which has {Unsafe.SizeOf<T>()}. " +
        "Use SetLength or Share to make it one.",
        parameter);

    public static ArgumentException Misaligned<T>(int past) where T : unmanaged => new(
        $"This BufferRef starts {past} bytes past a multiple of {ElementType.AlignmentOf<T>()}, " +
        $"so it is not aligned for {typeof(T).Name}. " +
        "Use an offset that is such a multiple and an Alignment no smaller, or copy the bytes.",
        nameof(T));

    public static ArgumentOutOfRangeException ElementsOutside<T>(
        string parameter, int value, long offset, int length, string range, int limit) =>
        new(parameter, value,
            $"A BufferRef<{typeof(T).Name}> or Sample cannot see {length} elements at offset {offset} of a {range} of {limit}. " +
            $"Keep within the {range}.");

    public static ArgumentOutOfRangeException ElementCount<T>(string owner, string parameter, int count, int least, long most) =>
        new(parameter, count, $"{owner} cannot make a buffer of {count} {typeof(T).Name} elements. Ask for {least} to {most}.");
}
