using System.Globalization;
using AllocGen.Generator.Model;
using Microsoft.CodeAnalysis.CSharp;
using static AllocGen.Generator.Emit.Names;

namespace AllocGen.Generator.Emit;

/// <summary>Writes the policy in a form that the base constructor can read with no reflection.</summary>
internal static class PolicyEmitter
{
    public static string InterfaceOf(PolicyKind kind) => $"{Services}.IDeclared<global::{kind.AttributeName}>";

    public static void Emit(SourceWriter writer, PolicyModel model)
    {
        string declared = InterfaceOf(model.Kind);
        string property = $"global::{model.Kind.AttributeName} {declared}.Policy =>";
        if (model.Arguments.Unresolved is { } unresolved)
        {
            // Usually the compiler has an error for this argument. If it has none, the default must not quietly take its place.
            string message = $"{model.Class.Name} was generated without its {unresolved}, " +
                "which names something that another source generator declares. Declare that in an ordinary source file.";
            writer.Write(property, $"    throw new global::System.InvalidOperationException({Literal(message)});");
        }
        else if (model.Arguments.Written.Count == 0)
        {
            writer.Write($"{property} new();");
        }
        else
        {
            IEnumerable<string> values = model.Arguments.Written.Select(argument => $"    {argument.Name} = {ValueOf(argument)},");
            writer.Write([$"{property} new()", "{", .. values, "};"]);
        }

        if (model.Header is not null)
        {
            writer.Write(
                $"{Services}.BufferHeader? {declared}.CreateHeader() =>",
                $"    new {Services}.BufferHeader<{model.Header.Name}>();");
        }

        if (model.Element is not null)
        {
            writer.Write($"{Services}.ElementType {declared}.Element =>", $"    {Services}.ElementType.Of<{model.Element.Name}>();");
        }
    }

    private static string ValueOf(PolicyArgument argument) =>
        argument is { Name: "Zero", Value: int zero } ? ZeroingOf(zero) : Literal(argument.Value);

    private static string ZeroingOf(int value) => (value & ~(int)(Zeroing.All | Zeroing.OnRelease)) == 0
        ? string.Join(" | ", ((Zeroing)value).ToString().Split(',').Select(flag => $"{Runtime}.Zeroing.{flag.Trim()}"))
        : $"({Runtime}.Zeroing)({Literal(value)})";

    private static string Literal(object value) => value switch
    {
        string text => SymbolDisplay.FormatLiteral(text, quote: true),
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
