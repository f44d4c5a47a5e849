namespace AllocGen.Analyzers.Apis;

/// <summary>Sorts types into families. It goes by name, so it holds no symbol and serves any compilation.</summary>
internal static class Types
{
    public static Family FamilyOf(this ITypeSymbol? type)
    {
        if (type is not INamedTypeSymbol named) return Family.Other;
        if (named.SpecialType is >= SpecialType.System_Void and <= SpecialType.System_UIntPtr) return Family.Other;
        var tracked = TrackedFamily(named);
        if (tracked != Family.Other) return tracked;
        if (named.IsFramework()) return FrameworkFamily(named);
        return named.DerivesFrom("Arena") ? Family.Arena : Family.Other;
    }

    /// <summary>The family of one of AllocGen's own structs. Cheap enough to ask of every expression in a project.</summary>
    public static Family TrackedFamily(INamedTypeSymbol type) => type.Name switch
    {
        "Sample" when type.IsValueType && type.ContainingType.IsSource() => Family.Reference,
        "BufferRef" when type.IsAllocGen() => Family.Reference,
        "ReadMap" or "WriteMap" when type.IsAllocGen() => Family.Map,
        "ArenaScope" when type.IsAllocGen() => Family.Scope,
        "ArenaMark" when type.IsAllocGen() => Family.Mark,
        "ArenaRef" or "ArenaSlice" when type.IsAllocGen() => Family.Handle,
        _ => Family.Other,
    };

    /// <summary>The family of a value of this type, seen through <see cref="Nullable{T}"/>.</summary>
    public static Family ValueFamily(this ITypeSymbol? type) => type.WithoutNullable().FamilyOf();

    public static bool IsReference(this ITypeSymbol? type) => type.ValueFamily() == Family.Reference;

    /// <summary>Whether values of the family must be ended by their owner.</summary>
    public static bool IsOwnable(this Family family) => family is Family.Reference or Family.Map or Family.Scope;

    public static bool IsContainer(this Family family) =>
        family is Family.Collection or Family.Dictionary or Family.Concurrent or Family.Channel;

    /// <summary>Whether a variable of this type can refer to anything that is tracked.</summary>
    public static bool CanCarry(this ITypeSymbol? type) =>
        type.ValueFamily() is >= Family.Reference and <= Family.View || type.IsBox() || type?.Name == "Stream";

    public static bool IsBox(this ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Interface or TypeKind.Dynamic } or { SpecialType: SpecialType.System_Object or SpecialType.System_ValueType };

    public static bool IsBoolean(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Boolean;

    public static bool IsNullable(this ITypeSymbol? type) => type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    public static ITypeSymbol? WithoutNullable(this ITypeSymbol? type) =>
        type.IsNullable() ? ((INamedTypeSymbol)type!).TypeArguments[0] : type;

    /// <summary>What a task or enumerable delivers, or null for any other type.</summary>
    public static ITypeSymbol? Delivered(this ITypeSymbol? type) =>
        type is INamedTypeSymbol { Name: "Task" or "ValueTask" or "IEnumerable" or "IAsyncEnumerable", Arity: 1 } named
            ? named.TypeArguments[0]
            : null;

    /// <summary>Whether this is an array, collection or channel with references among its items.</summary>
    public static bool ContainsReferences(this ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType.IsReference() || array.ElementType.ContainsReferences(),
        INamedTypeSymbol { Arity: > 0 } named when named.FamilyOf().IsContainer() =>
            named.TypeArguments.Any(item => item.IsReference() || item.ContainsReferences()),
        _ => false,
    };

    public static bool IsSource(this INamedTypeSymbol? type) => type.DerivesFrom("SamplePool") || type.DerivesFrom("BufferManager");

    public static bool IsAllocGen(this ITypeSymbol type) =>
        type.ContainingNamespace is { Name: "AllocGen", ContainingNamespace.IsGlobalNamespace: true };

    public static bool IsFramework(this ITypeSymbol? type)
    {
        var space = type?.ContainingNamespace;
        while (space is { ContainingNamespace.IsGlobalNamespace: false }) space = space.ContainingNamespace;
        return space?.Name == "System";
    }

    public static bool DerivesFrom(this ITypeSymbol? type, string allocGenClass)
    {
        for (; type is { TypeKind: TypeKind.Class, SpecialType: SpecialType.None }; type = type.BaseType)
        {
            if (type.Name == allocGenClass && type.IsAllocGen()) return true;
        }

        return false;
    }

    public static bool IsOrInherits(this ITypeSymbol? type, ITypeSymbol? ancestor)
    {
        while (type is not null && !SymbolEqualityComparer.Default.Equals(type, ancestor)) type = type.BaseType;
        return type is not null;
    }

    private static Family FrameworkFamily(INamedTypeSymbol type) => type.Name switch
    {
        "Nullable" => Family.Nullable,
        "Memory" or "ReadOnlyMemory" or "ReadOnlySequence" => Family.View,
        _ when type.IsRefLikeType => Family.View,
        "MemoryExtensions" or "MemoryMarshal" or "BinaryPrimitives" => Family.ViewHelper,
        "Tuple" or "ValueTuple" or "KeyValuePair" => Family.Tuple,
        "Dictionary" or "IDictionary" or "SortedDictionary" or "SortedList" or "OrderedDictionary" => Family.Dictionary,
        "Math" or "MathF" or "BitOperations" or "Interlocked" or "Volatile" or "Monitor" or "Lock" or "Unsafe" or "GC" or "Debug"
            or "Stopwatch" or "TimeSpan" or "DateTime" or "DateTimeOffset" or "Index" or "Range" or "Enum" => Family.Infallible,
        _ => type.ContainingNamespace.Name switch
        {
            "Generic" or "Collections" or "Immutable" or "ObjectModel" or "Frozen" => Family.Collection,
            "Concurrent" => Family.Concurrent,
            "Channels" => Family.Channel,
            "Tasks" or "CompilerServices" => Family.Task,
            _ => Family.Other,
        },
    };
}
