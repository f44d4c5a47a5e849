namespace AllocGen.Analyzers.Symbols;

/// <summary>Sorts type definitions into categories. It goes by name, since each target framework keeps them in other assemblies.</summary>
internal static class TypeCategories
{
    public static bool IsContainer(this TypeCategory category) =>
        category is TypeCategory.Collection or TypeCategory.Dictionary or TypeCategory.Concurrent or TypeCategory.Channel;

    /// <summary>Whether values of the category must be ended by their owner.</summary>
    public static bool IsOwnable(this TypeCategory category) =>
        category is TypeCategory.Reference or TypeCategory.Map or TypeCategory.Scope or TypeCategory.Owner;

    public static TypeCategory Of(INamedTypeSymbol type)
    {
        if (type.IsFramework()) return OfFramework(type);
        if (type.DerivesFrom("Arena")) return TypeCategory.Arena;
        if (IsSource(type)) return TypeCategory.Source;
        if (type is { Name: "Sample", IsValueType: true } && IsSource(type.ContainingType)) return TypeCategory.Reference;
        return !type.IsAllocGen() ? TypeCategory.Other : type.Name switch
        {
            "BufferRef" or "IBuffer" => TypeCategory.Reference,
            "ReadMap" or "WriteMap" => TypeCategory.Map,
            "ArenaScope" => TypeCategory.Scope,
            "ArenaMark" => TypeCategory.Mark,
            "ArenaRef" or "ArenaSlice" => TypeCategory.Handle,
            "BufferWriter" or "BufferSequence" or "BufferSourceLease" => TypeCategory.Owner,
            _ => TypeCategory.Other,
        };
    }

    private static bool IsSource(INamedTypeSymbol? type) => type.DerivesFrom("SamplePool") || type.DerivesFrom("BufferManager");

    private static TypeCategory OfFramework(INamedTypeSymbol type) => type.Name switch
    {
        "Nullable" => TypeCategory.Nullable,
        "IntPtr" or "UIntPtr" or "Memory" or "ReadOnlyMemory" or "ReadOnlySequence" or "MemoryHandle" => TypeCategory.View,
        "JsonDocument" or "JsonElement" or "JsonProperty" or "AsnReader" or "BinaryData" => TypeCategory.View,
        "MemoryStream" or "UnmanagedMemoryStream" or "ReadOnlyMemoryContent" or "ByteArrayContent" => TypeCategory.View,
        "ArraySegment" or "Array" => TypeCategory.Array,
        "MemoryExtensions" or "MemoryMarshal" or "BinaryPrimitives" or "Unsafe" or "Marshal" or "Buffer" => TypeCategory.ViewHelper,
        "ArrayPool" => TypeCategory.ArrayPool,
        "MemoryPool" => TypeCategory.MemoryPool,
        "IMemoryOwner" => TypeCategory.MemoryOwner,
        "TaskCompletionSource" => TypeCategory.TaskSource,
        "Tuple" or "ValueTuple" or "KeyValuePair" => TypeCategory.Tuple,
        "Dictionary" or "IDictionary" or "SortedDictionary" or "SortedList" or "OrderedDictionary" => TypeCategory.Dictionary,
        "Math" or "MathF" or "BitOperations" or "Interlocked" or "Volatile" or "GC" or "Debug" or "RuntimeHelpers" or "Enum"
            or "Stopwatch" or "TimeSpan" or "DateTime" or "DateTimeOffset" or "Index" or "Range" => TypeCategory.Infallible,
        _ when type.ContainingType is { } outer && Of(outer).IsContainer() => TypeCategory.Collection,
        _ when type.IsRefLikeType && type.ContainingNamespace.Name != "Threading" => TypeCategory.View,
        _ => type.ContainingNamespace.Name switch
        {
            "Generic" or "Collections" or "Immutable" or "ObjectModel" or "Frozen" => TypeCategory.Collection,
            "Concurrent" => TypeCategory.Concurrent,
            "Channels" or "Dataflow" => TypeCategory.Channel,
            "Tasks" => TypeCategory.Task,

            // The awaiters and configured awaitables are all structs.
            "CompilerServices" when type.IsValueType => TypeCategory.Task,
            "Threading" => TypeCategory.Threading,
            _ => TypeCategory.Other,
        },
    };
}
