namespace AllocGen.Generator.Model;

/// <summary>One of the three policies.</summary>
/// <param name="Name">The name of both the attribute and the base class that it gives.</param>
internal sealed record PolicyKind(string Name)
{
    public static readonly PolicyKind Pool = new("SamplePool");
    public static readonly PolicyKind Manager = new("BufferManager");
    public static readonly PolicyKind Arena = new("Arena");

    /// <summary>Every policy. A class that has several is generated for the first, so that it gets a Sample if any has one.</summary>
    public static readonly IReadOnlyList<PolicyKind> All = [Pool, Manager, Arena];

    public string BaseName => $"AllocGen.{Name}";

    public string AttributeName => $"{BaseName}Attribute";

    public bool HasSample => this != Arena;
}
