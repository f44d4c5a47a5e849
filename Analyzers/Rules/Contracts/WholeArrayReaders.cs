namespace AllocGen.Analyzers.Contracts;

/// <summary>The members of .NET that take a whole array as their data, unless they are also given a count.</summary>
internal static class WholeArrayReaders
{
    private static readonly HashSet<(string Type, string Member)> s_members = [];

    static WholeArrayReaders()
    {
        // Text
        Row("Convert", "ToBase64String ToHexString ToHexStringLower");
        Row("BitConverter", "ToString");
        Row("String", ".ctor Join Concat");
        Row("Encoding", "GetString GetChars GetBytes");
        Row("StringBuilder", "Append AppendJoin");

        // Output
        Row("TextWriter", "Write WriteLine WriteAsync WriteLineAsync");
        Row("Stream BinaryWriter PipeWriter BuffersExtensions RandomAccess", "Write WriteAsync");
        Row("File", "WriteAllBytes WriteAllBytesAsync AppendAllBytes AppendAllBytesAsync");
        Row("Socket WebSocket UdpClient", "Send SendAsync SendTo SendToAsync");
        Row("Utf8JsonWriter", "WriteStringValue WriteBase64String WriteBase64StringValue WriteRawValue");

        // Parsing and wrapping
        Row("MemoryStream ByteArrayContent ReadOnlyMemoryContent Utf8JsonReader BigInteger", ".ctor");
        Row("JsonDocument JsonNode", "Parse");
        Row("JsonSerializer", "Deserialize");

        // Hashes
        Row("HashAlgorithm", "ComputeHash");
        Row("IncrementalHash", "AppendData");
        Row("MD5 SHA1 SHA256 SHA384 SHA512 HMACMD5 HMACSHA1 HMACSHA256 HMACSHA384 HMACSHA512", "HashData TryHashData");
        Row("CryptographicOperations", "FixedTimeEquals");

        // Elements of any type
        Row("Span ReadOnlySpan Memory ReadOnlyMemory", "ToArray ToString");
        Row("Array MemoryExtensions", "Sort Reverse SequenceEqual");
        Row("Enumerable", "ToArray ToList ToHashSet SequenceEqual Sum Average Min Max Last All Distinct OrderBy Order");
        Row("List HashSet", ".ctor AddRange");
        Row("Task", "WhenAll WaitAll");
    }

    public static bool Contains(IMethodSymbol method) =>
        method.FirstDeclared().ContainingType is { } type && type.IsFramework()
        && (s_members.Contains((type.Name, method.Name)) || s_members.Contains((method.ContainingType.Name, method.Name)));

    private static void Row(string types, string members) =>
        s_members.UnionWith(types.Split(' ').SelectMany(type => members.Split(' ').Select(member => (type, member))));
}
