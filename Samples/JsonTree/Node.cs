using System.Text.Json;
using AllocGen;

namespace JsonTree;

/// <summary>A JSON value. It holds handles and no references, so it lives in the arena, where the GC has nothing to trace.</summary>
internal struct Node
{
    /// <summary>The value's first token.</summary>
    public JsonTokenType Kind;

    /// <summary>The property's name, if the parent is an object.</summary>
    public ArenaSlice<byte> Name;

    /// <summary>A string's UTF-8, or a number or literal as it was written.</summary>
    public ArenaSlice<byte> Text;

    public ArenaRef<Node> FirstChild;
    public ArenaRef<Node> Next;
}
