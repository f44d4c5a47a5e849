namespace AllocGen.Analyzers.Values;

/// <summary>What a static type says of the values in a variable or field.</summary>
/// <param name="Protocol">The protocol of an object that is found there.</param>
/// <param name="Domain">Everything that it can hold.</param>
/// <param name="Zero">What it holds before it is assigned.</param>
/// <param name="IsScalar">Whether it is a number or flag.</param>
/// <param name="IsView">Whether it can be a view.</param>
internal sealed record StaticType(Protocol Protocol, Value Domain, Value Zero, bool IsScalar = false, bool IsView = false)
{
    public static readonly StaticType Any = new(Protocol.None, Value.Anything, default, IsView: true);

    public static StaticType Of(ITypeSymbol? type, KnownTypes types)
    {
        if (type is null) return Any;
        if (type.IsFlag() || type.IsInteger()) return new(Protocol.None, DomainOf(type), Value.Of(0), IsScalar: true);
        TypeCategory category = types.CategoryOf(type);
        Protocol protocol = category switch
        {
            TypeCategory.Reference => Protocol.Reference,
            TypeCategory.Map => Protocol.Map,
            TypeCategory.Scope => Protocol.Scope,
            TypeCategory.Mark => Protocol.Mark,
            TypeCategory.Arena => Protocol.Arena,
            TypeCategory.Owner => Protocol.Owner,
            TypeCategory.Array when types.ChecksArrayPool => Protocol.Array,
            TypeCategory.MemoryOwner when types.ChecksArrayPool => Protocol.MemoryOwner,
            _ => Protocol.None,
        };
        bool isView = category is TypeCategory.View or TypeCategory.Array or TypeCategory.Handle;

        // A segment stands for its array, which may be null.
        if (!type.IsValueType || type.IsNullable() || category == TypeCategory.Array)
        {
            return new(protocol, Value.Anything, type.TypeKind == TypeKind.TypeParameter ? default : Value.Null, IsView: isView);
        }

        return protocol == Protocol.None ? new(protocol, Value.Present, default, IsView: isView) : new(protocol, Value.NotNull, Value.Dead);
    }

    private static Value DomainOf(ITypeSymbol type)
    {
        if (type.IsBoolean()) return Value.Between(0, 1);
        if (type.TypeKind == TypeKind.Enum) return DomainOfEnum(type);
        bool isSigned = type.SpecialType
            is SpecialType.System_SByte or SpecialType.System_Int16 or SpecialType.System_Int32 or SpecialType.System_Int64;
        return isSigned ? Value.Present : Value.Between(0, int.MaxValue);
    }

    // Code that names every member of an enum takes for granted that there is no other value.
    private static Value DomainOfEnum(ITypeSymbol type)
    {
        List<Value> members = MembersOf(type);
        return members.Count == 0 ? Value.Present : members.Aggregate((first, second) => first.Hull(second));
    }

    /// <summary>The values of an enum, or none if it is a set of flags.</summary>
    public static List<Value> MembersOf(ITypeSymbol? type)
    {
        if (type?.TypeKind != TypeKind.Enum || type.GetAttributes().Any(mark => mark.AttributeClass?.Name == "FlagsAttribute")) return [];
        List<Value> members = [.. type.GetMembers().OfType<IFieldSymbol>().Where(member => member.HasConstantValue)
            .Select(member => Value.OfConstant(member.ConstantValue))];
        return members.TrueForAll(member => member.IsExact) ? members : [];
    }
}
