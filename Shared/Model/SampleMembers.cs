using static AllocGen.Generator.Model.MemberTraits;

namespace AllocGen.Generator.Model;

/// <summary>
/// The one table of the members that a Sample forwards to its reference. The generator writes them from it, and the checks of a user's
/// own members read it. To give samples a member of <c>BufferRef</c>, add a row here.
/// </summary>
internal static class SampleMembers
{
    /// <summary>Stands for the policy's element in a type.</summary>
    public const string Element = "$Element";

    private const string Sample = SampleShape.TypeName;
    private const string Runtime = "global::AllocGen";
    private const string System = "global::System";

    private static readonly SampleParameter s_offset = new("int", "offset");
    private static readonly SampleParameter s_length = new("int", "length");
    private static readonly SampleParameter s_next = new($"{Runtime}.BufferRef", "next");

    private static readonly SampleMember[] s_all =
    [
        Property("bool", "IsAlive"),
        Property("bool", "IsDefault", Optional | InInterface),
        Property("bool", "IsWritable"),
        Property("int", "ReferenceCount"),
        Property("string", "MemoryType"),
        Property("int", "Offset"),
        Property("int", "Length", Inlined),
        Property("int", "Capacity"),
        Property($"{System}.ReadOnlySpan<{Element}>", "Span", Inlined),
        Property($"{System}.Span<{Element}>", "WritableSpan", Inlined),
        Property($"{System}.ReadOnlyMemory<{Element}>", "Memory", Inlined),
        Property($"{System}.Memory<{Element}>", "WritableMemory", Inlined),
        Property($"{System}.ArraySegment<byte>", "Segment", Optional | OnlyForBytes),
        Property($"{System}.ArraySegment<byte>", "WritableSegment", Optional | OnlyForBytes),
        Method("void", "SetLength", None, s_length),
        Method("void", "Resize", None, new("int", "shift"), s_length),
        Method($"{Runtime}.ReadMap", "MapRead", InBytes),
        Method($"{Runtime}.WriteMap", "MapWrite", InBytes),
        Method($"{Runtime}.WriteMap", "MapReadWrite", InBytes),
        Method("bool", "TryMapRead", InBytes, Map("ReadMap")),
        Method("bool", "TryMapWrite", InBytes, Map("WriteMap")),
        Method("bool", "TryMapReadWrite", InBytes, Map("WriteMap")),
        Method(Sample, "AddRef", Inlined),
        Method(Sample, "Share", None, s_offset, s_length),
        Method(Sample, "Copy", None),
        Method(Sample, "Copy", None, s_offset, s_length),
        Method(Sample, "Concat", None, s_next),
        Method("bool", "IsAdjacentTo", None, s_next),
        Method($"{System}.IO.Stream", "AsStream", InBytes),
        Method(Sample, "MakeWritable", None),
        Method(Sample, "Grow", Optional | InInterface, s_length),
        Method(Sample, "Move", Inlined),
        Method("void", "Release", Inlined | Ends),
        Method("void", "Dispose", Inlined | Ends),
    ];

    public static IEnumerable<SampleMember> All => s_all;

    public static IEnumerable<SampleMember> For(bool hasElement) => s_all.Where(member => !(hasElement && member.Has(OnlyForBytes)));

    private static SampleMember Property(string type, string name, MemberTraits traits = None) => new(type, name, traits, null);

    private static SampleMember Method(string type, string name, MemberTraits traits, params SampleParameter[] parameters) =>
        new(type, name, traits, parameters);

    private static SampleParameter Map(string type) => new($"{Runtime}.{type}", "map", IsOut: true);
}

/// <summary>One row of <see cref="SampleMembers"/>.</summary>
/// <param name="Type">Its type or result, as generated code spells it.</param>
/// <param name="Name">Its name, which is also that of the reference's member.</param>
/// <param name="Traits">How it is generated.</param>
/// <param name="Parameters">Null for a property.</param>
internal sealed record SampleMember(string Type, string Name, MemberTraits Traits, SampleParameter[]? Parameters)
{
    /// <summary>The member in the notation of <see cref="Signatures"/>.</summary>
    public string Signature =>
        Parameters is null ? Name : $"{Name}({string.Join(", ", Parameters.Select(parameter => parameter.Signature))})";

    public bool Has(MemberTraits trait) => (Traits & trait) != 0;
}

/// <summary>A parameter of a <see cref="SampleMember"/>.</summary>
internal sealed record SampleParameter(string Type, string Name, bool IsOut = false)
{
    public string Modifier => IsOut ? "out " : "";

    public string Signature => (IsOut ? "ref " : "") + (Type == "int" ? nameof(Int32) : Type.Split('.').Last());
}

/// <summary>What sets a member of a Sample apart.</summary>
[Flags]
internal enum MemberTraits
{
    None = 0,

    /// <summary>It is on a fast path.</summary>
    Inlined = 1,

    /// <summary>It counts bytes even where the policy names an element.</summary>
    InBytes = 2,

    /// <summary>It is left out where the policy names an element.</summary>
    OnlyForBytes = 4,

    /// <summary>It came after the first release, so it gives way to a user's member of the same name.</summary>
    Optional = 8,

    /// <summary>Where it gives way, <c>IBuffer</c> still needs it.</summary>
    InInterface = 16,

    /// <summary>It ends the reference, which a pool that is not thread-safe does without atomics.</summary>
    Ends = 32,
}
