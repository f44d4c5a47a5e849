using System.Globalization;
using AllocGen.Generator.Model;
using static AllocGen.Generator.Emit.Names;

namespace AllocGen.Generator.Emit;

/// <summary>Writes an arena's allocation methods. Each passes the alignment as a constant, which the JIT folds into the bump.</summary>
internal static class ArenaEmitter
{
    public static void Emit(SourceWriter writer, PolicyModel model)
    {
        long bytes = model.Arguments.Number("Alignment") ?? PolicyArguments.DefaultArenaAlignment;
        string alignment = bytes.ToString(CultureInfo.InvariantCulture);
        string t = model.Class.TypeParameter;

        void Method(string result, string name, string parameterType, string parameter)
        {
            string constraint = name.EndsWith(">", StringComparison.Ordinal) ? $" where {t} : unmanaged" : "";
            string passing = parameterType.StartsWith("in ", StringComparison.Ordinal) ? "in " : "";
            writer.Write(
                InheritDoc($"{Runtime}.Arena.{name}({parameterType})".Replace('<', '{').Replace('>', '}')),
                Inline,
                $"public new {result} {name}({parameterType} {parameter}){constraint} =>",
                $"    {Services}.ArenaFastPath.{name}(this, {alignment}, {passing}{parameter});");
        }

        Method("global::System.Span<byte>", "Allocate", "int", "size");
        Method("global::System.Span<byte>", "AllocateZeroed", "int", "size");
        Method($"global::System.Span<{t}>", $"Allocate<{t}>", "int", "count");
        Method($"global::System.Span<{t}>", $"AllocateZeroed<{t}>", "int", "count");
        Method("global::System.Memory<byte>", "AllocateMemory", "int", "size");
        Method($"{Runtime}.ArenaRef<{t}>", $"New<{t}>", $"in {t}", "value");
        Method($"{Runtime}.ArenaSlice<{t}>", $"NewSlice<{t}>", $"global::System.ReadOnlySpan<{t}>", "values");
    }
}
