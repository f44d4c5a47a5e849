using AllocGen.Generator.Model;

namespace AllocGen.Generator.Emit;

/// <summary>Names generated files.</summary>
internal static class HintName
{
    private const int MaxReadableLength = 48;

    /// <summary>
    /// The class's name, for people, and a hash of its place. The compiler compares these names ignoring case and
    /// file systems limit their length, so the full name alone would be neither unique nor always usable.
    /// </summary>
    public static string For(PolicyModel model)
    {
        ClassShape shape = model.Class;
        string readable = new([.. shape.Name.Where(letter => char.IsLetterOrDigit(letter) || letter == '_').Take(MaxReadableLength)]);
        ulong place = Fnv1a(string.Join("/", [shape.Namespace, .. shape.Outers, shape.Heading]));
        return FormattableString.Invariant($"{readable}-{place:x16}{Symbols.GeneratedFileSuffix}");
    }

    private static ulong Fnv1a(string text) =>
        text.Aggregate(0xcbf29ce484222325, (hash, letter) => unchecked((hash ^ letter) * 0x100000001b3));
}
