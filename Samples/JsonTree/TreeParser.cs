using System.Text.Json;
using AllocGen;

namespace JsonTree;

/// <summary>Builds the trees of a file's documents in an arena.</summary>
internal ref struct TreeParser(TreeArena arena, ReadOnlySpan<byte> json, bool manyDocuments)
{
    // Reading and walking recurse, so nesting needs a limit.
    private const int MaxDepth = 1000;

    private readonly ReadOnlySpan<byte> _json = json;
    private Utf8JsonReader _reader = new(json, new JsonReaderOptions { MaxDepth = MaxDepth, AllowMultipleValues = manyDocuments });

    public bool NextDocument() => _reader.Read();

    public ArenaRef<Node> ReadDocument()
    {
        var root = ReadValue(name: default);

        // Fails on anything after the only document, before that is taken for good.
        if (!manyDocuments)
            _reader.Read();

        return root;
    }

    private ArenaRef<Node> ReadValue(ArenaSlice<byte> name)
    {
        var kind = _reader.TokenType;
        if (kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
            return arena.New(new Node { Kind = kind, Name = name, Text = ReadText() });

        var parent = arena.New(new Node { Kind = kind, Name = name });

        // An arena never moves what it holds, so this reference stays good while the children are added.
        ref var link = ref arena.Get(parent).FirstChild;
        while (_reader.Read() && _reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            ArenaSlice<byte> childName = default;
            if (kind == JsonTokenType.StartObject)
            {
                childName = ReadText();
                _reader.Read();
            }

            link = ReadValue(childName);
            link = ref arena.Get(link).Next;
        }

        return parent;
    }

    private readonly ArenaSlice<byte> ReadText()
    {
        if (!_reader.ValueIsEscaped)
            return arena.NewSlice(_reader.ValueSpan);

        var unescaped = arena.Allocate(_reader.ValueSpan.Length);
        int length;
        try
        {
            length = _reader.CopyString(unescaped);
        }
        catch (InvalidOperationException)
        {
            throw new InvalidDataException(
                $@"line {JsonFile.LineAt(_json, (int)_reader.TokenStartIndex)}: " +
                @"a \u escape is one half of a surrogate pair, without the other.");
        }

        return arena.NewSlice<byte>(unescaped[..length]);
    }
}
