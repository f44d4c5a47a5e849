namespace AllocGen.Generator.Emit;

/// <summary>What generated code refers to. Every name starts at <c>global::</c>, where nothing of the user's can hide it.</summary>
internal static class Names
{
    public const string Runtime = "global::AllocGen";
    public const string Services = $"{Runtime}.CompilerServices";
    public const string BufferRef = $"{Runtime}.BufferRef";
    public const string Compiler = "global::System.Runtime.CompilerServices";
    public const string Debugging = "global::System.Diagnostics";
    public const string Inline = $"[{Compiler}.MethodImpl({Compiler}.MethodImplOptions.AggressiveInlining)]";

    public static string InheritDoc(string member) => $"/// <inheritdoc cref=\"{member}\"/>";
}
