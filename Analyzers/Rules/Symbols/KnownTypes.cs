using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace AllocGen.Analyzers.Symbols;

/// <summary>What the types of one compilation can hold. Each answer is worked out once.</summary>
internal sealed class KnownTypes(Compilation compilation, bool checksArrayPool)
{
    // How many levels of fields are searched for a buffer.
    private const int MaxNesting = 3;

    private static readonly ConditionalWeakTable<Compilation, KnownTypes> s_byCompilation = new();

    private readonly ConcurrentDictionary<ITypeSymbol, TypeCategory> _categories = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<ITypeSymbol, Contents>[] _contents =
        [.. Enumerable.Range(0, MaxNesting + 1)
            .Select(_ => new ConcurrentDictionary<ITypeSymbol, Contents>(SymbolEqualityComparer.Default))];

    [Flags]
    private enum Contents { None = 0, Buffers = 1, Views = 2 }

    public Compilation Compilation => compilation;

    /// <summary>Whether rentals of <c>ArrayPool</c> and <c>MemoryPool</c> are tracked.</summary>
    public bool ChecksArrayPool => checksArrayPool;

    public static KnownTypes For(Compilation compilation) => s_byCompilation.GetValue(compilation, key => new(key, checksArrayPool: false));

    /// <summary>Only such symbols are inferred from, since an editor has the source of other projects and a build has not.</summary>
    public bool IsInSource(ISymbol? symbol) => symbol?.ContainingAssembly.Is(compilation.Assembly) == true;

    /// <summary>The category of a value of this type, seen through <see cref="Nullable{T}"/>.</summary>
    public TypeCategory CategoryOf(ITypeSymbol? type) => type.WithoutNullable() switch
    {
        null or { SpecialType: >= SpecialType.System_Void and <= SpecialType.System_String } => TypeCategory.Other,
        { } value => _categories.TryGetValue(value, out TypeCategory category) ? category : _categories[value] = Categorize(value),
    };

    public bool IsReference(ITypeSymbol? type) => CategoryOf(type) == TypeCategory.Reference;

    /// <summary>Whether a value of this type may be, or lead to, anything that is tracked.</summary>
    public bool CanCarry(ITypeSymbol? type) => (type = type.WithoutNullable()) switch
    {
        null or { TypeKind: TypeKind.Enum } or { SpecialType: >= SpecialType.System_Void and <= SpecialType.System_String } => false,
        _ => CategoryOf(type) switch
        {
            TypeCategory.Other => !type.IsFramework() || type.IsBox() || type.TypeKind == TypeKind.Delegate || type.IsDisposable(),
            TypeCategory.Source or TypeCategory.ArrayPool or TypeCategory.MemoryPool => false,
            TypeCategory.Threading or TypeCategory.Infallible => type.TypeKind == TypeKind.Delegate,
            _ => true,
        },
    };

    /// <summary>Whether a value of this type is, or has among its fields and items, something that must be ended.</summary>
    public bool HoldsBuffers(ITypeSymbol? type) => (ContentsOf(type, MaxNesting) & Contents.Buffers) != 0;

    public bool HoldsBuffersOrViews(ITypeSymbol? type) => ContentsOf(type, MaxNesting) != Contents.None;

    /// <summary>Whether a copy of the value has the same contents and nothing else to it: a struct, tuple or record.</summary>
    public bool IsValueLike(ITypeSymbol type) => type.IsValueType || type.IsRecord || CategoryOf(type) == TypeCategory.Tuple;

    public bool IsUsersClass(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Class, IsRecord: false } && CategoryOf(type) == TypeCategory.Other && !type.IsFramework();

    /// <summary>The fields and auto-properties of an instance. Of a type from another assembly, only the public ones.</summary>
    public IEnumerable<ISymbol> StorageOf(ITypeSymbol type) => type.GetMembers().Where(member => !member.IsStatic && member switch
    {
        IFieldSymbol field when type.IsTupleType => field.Is(field.CorrespondingTupleField),
        IFieldSymbol field => !field.IsImplicitlyDeclared && (IsInSource(type) || field.DeclaredAccessibility == Accessibility.Public),
        IPropertySymbol { IsIndexer: false } property => IsInSource(type) ? property.IsAutomatic() : property.SetMethod is not null,
        _ => false,
    });

    /// <summary>The parameters of a primary constructor, which the members can use as fields.</summary>
    public IEnumerable<IParameterSymbol> PrimaryParametersOf(ITypeSymbol type) =>
        type is INamedTypeSymbol { IsRecord: false } named && IsInSource(type)
            ? named.InstanceConstructors.Where(constructor => constructor.IsPrimaryConstructor()).SelectMany(primary => primary.Parameters)
            : [];

    public static ITypeSymbol? TypeOf(ISymbol storage) => storage switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        IParameterSymbol parameter => parameter.Type,
        ILocalSymbol local => local.Type,
        _ => null,
    };

    private TypeCategory Categorize(ITypeSymbol type)
    {
        switch (type)
        {
            case IPointerTypeSymbol:
                return TypeCategory.View;
            case IArrayTypeSymbol array:
                return IsItem(array.ElementType) ? TypeCategory.Collection : TypeCategory.Array;
            case ITypeParameterSymbol parameter:
                bool isBuffer = parameter.ConstraintTypes.Any(constraint => constraint.Name == "IBuffer" && constraint.IsAllocGen());
                return isBuffer ? TypeCategory.Reference : TypeCategory.Other;
            case INamedTypeSymbol named:
                TypeCategory category = TypeCategories.Of(named);
                bool isSpanOfItems = named is { Name: "Span" or "ReadOnlySpan", TypeArguments: [{ } item] } && IsItem(item);
                return category == TypeCategory.View && isSpanOfItems ? TypeCategory.Collection : category;
            default:
                return TypeCategory.Other;
        }
    }

    // It looks no further than type arguments, so that categories do not depend on contents, which depend on them.
    private bool IsItem(ITypeSymbol element) => CategoryOf(element) switch
    {
        TypeCategory.Other => element is { TypeKind: TypeKind.Class or TypeKind.Struct, IsUnmanagedType: false } && IsInSource(element),
        TypeCategory.Handle or TypeCategory.Threading or TypeCategory.Infallible => false,
        _ => !element.IsAddress(),
    };

    // Most objects of a program lead to a buffer somehow. A class holds another's buffers only if it could dispose that one.
    private bool MayOwn(INamedTypeSymbol owner, ITypeSymbol? part) => part switch
    {
        IArrayTypeSymbol array => !IsUsersClass(array.ElementType),
        INamedTypeSymbol named when IsUsersClass(named) => owner.IsDisposable() && named.IsDisposable(),
        INamedTypeSymbol named => !named.TypeArguments.Any(IsUsersClass),
        _ => true,
    };

    private Contents ContentsOf(ITypeSymbol? type, int depth)
    {
        if (type is null or { SpecialType: >= SpecialType.System_Void and <= SpecialType.System_String }) return Contents.None;
        return _contents[depth].TryGetValue(type, out Contents known) ? known : _contents[depth][type] = FindContents(type, depth);
    }

    private Contents FindContents(ITypeSymbol type, int depth)
    {
        switch (CategoryOf(type))
        {
            case >= TypeCategory.Reference and <= TypeCategory.Owner:
                return Contents.Buffers;
            case TypeCategory.MemoryOwner:
                return checksArrayPool ? Contents.Buffers : Contents.Views;
            case TypeCategory.View or TypeCategory.Arena:
                return Contents.Views;
            case TypeCategory.Array:
                return checksArrayPool ? Contents.Views : Contents.None;
        }

        if (type is IArrayTypeSymbol array) return ContentsOf(array.ElementType, depth);
        if (type is not INamedTypeSymbol { TypeKind: not (TypeKind.Delegate or TypeKind.Enum or TypeKind.Error) } named)
        {
            return Contents.None;
        }

        Contents contents = named.TypeArguments.Aggregate(Contents.None, (found, argument) => found | ContentsOf(argument, depth));
        if (named.IsFramework()) return contents | ContentsOf(named.ContainingType, depth);
        if (depth == 0 || named.IsAllocGen()) return contents;

        foreach (ITypeSymbol? part in StorageOf(named).Concat(PrimaryParametersOf(named)).Select(TypeOf))
        {
            if (IsValueLike(named) || MayOwn(named, part)) contents |= ContentsOf(part, depth - 1);
        }

        bool keepsRentals = checksArrayPool && IsInSource(named) && PoolMentions.AreIn(named)
            && (contents != Contents.None || StorageOf(named).Any(storage => TypeOf(storage) is IArrayTypeSymbol));
        return contents | ContentsOf(named.BaseType, depth - 1) | (keepsRentals ? Contents.Buffers : Contents.None);
    }
}
