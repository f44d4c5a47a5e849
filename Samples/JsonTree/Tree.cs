using System.Text.Encodings.Web;
using System.Text.Json;
using AllocGen;

namespace JsonTree;

/// <summary>Walks over a tree.</summary>
internal static class Tree
{
    public static (long Values, int Depth) Measure(TreeArena arena, ArenaRef<Node> node)
    {
        (long Values, int Depth) total = (1, 1);
        for (var child = arena.Get(node).FirstChild; !child.IsNull; child = arena.Get(child).Next)
        {
            var (values, depth) = Measure(arena, child);
            total = (total.Values + values, Math.Max(total.Depth, depth + 1));
        }

        return total;
    }

    /// <summary>Writes the tree as one line of JSON.</summary>
    public static void Print(TreeArena arena, ArenaRef<Node> root, Stream output)
    {
        using (var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            Write(arena, arena.Get(root), writer);

        output.Write("\n"u8);
    }

    private static void Write(TreeArena arena, in Node node, Utf8JsonWriter writer)
    {
        switch (node.Kind)
        {
            case JsonTokenType.StartObject:
                writer.WriteStartObject();
                WriteChildren(arena, node, writer);
                writer.WriteEndObject();
                break;
            case JsonTokenType.StartArray:
                writer.WriteStartArray();
                WriteChildren(arena, node, writer);
                writer.WriteEndArray();
                break;
            case JsonTokenType.String:
                writer.WriteStringValue(arena.Get(node.Text));
                break;
            default:
                writer.WriteRawValue(arena.Get(node.Text), skipInputValidation: true);
                break;
        }
    }

    private static void WriteChildren(TreeArena arena, in Node parent, Utf8JsonWriter writer)
    {
        for (var child = parent.FirstChild; !child.IsNull; child = arena.Get(child).Next)
        {
            if (parent.Kind == JsonTokenType.StartObject)
                writer.WritePropertyName(arena.Get(arena.Get(child).Name));

            Write(arena, arena.Get(child), writer);
        }
    }
}
