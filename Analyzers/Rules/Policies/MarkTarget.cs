using System.Collections.Immutable;
using AllocGen.Generator.Model;

namespace AllocGen.Analyzers.Policies;

/// <summary>A place where ownership attributes are written: a parameter of a method or, if there is none, its result.</summary>
internal readonly struct MarkTarget(IMethodSymbol method, IParameterSymbol? parameter)
{
    public string Description => parameter is null ? "the result" : $"parameter '{parameter.Name}'";

    public Location? Location => (parameter ?? (ISymbol)method).Locations.FirstOrDefault(location => location.IsInSource);

    public ImmutableArray<AttributeData> Attributes => parameter?.GetAttributes() ?? method.GetReturnTypeAttributes();

    public ITypeSymbol Type => parameter?.Type ?? method.ReturnType;

    /// <summary>The marks here that mean something.</summary>
    public OwnershipMarks Marks
    {
        get
        {
            OwnershipMarks marks = OwnershipMarks.None;
            foreach (OwnershipMarks mark in Attributes.Select(OwnershipAttributes.ToMark))
            {
                marks |= FaultOf(mark) is null ? mark : OwnershipMarks.None;
            }

            return marks;
        }
    }

    public static IEnumerable<MarkTarget> Of(IMethodSymbol method) =>
        method.Parameters.Select(parameter => new MarkTarget(method, parameter)).Append(new(method, null));

    /// <summary>Why a mark means nothing here and what to do about it, or null if it does mean something.</summary>
    public string? FaultOf(OwnershipMarks mark)
    {
        bool isOutput = parameter is null or { RefKind: RefKind.Out };
        return mark switch
        {
            OwnershipMarks.None => null,
            _ when !MayHold(Type, maps: mark != OwnershipMarks.Writable) =>
                $"'{Type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}' is not a buffer reference; remove the attribute",
            OwnershipMarks.Borrowed =>
                isOutput ? null : "it is only for results and out parameters, as others are borrowed unless marked; remove the attribute",
            _ when isOutput => "the caller passes no reference in through it; remove the attribute",
            _ when !mark.HasAny(OwnershipMarks.ConsumesWhen) => null,
            _ when !IsBoolean(method.ReturnType) => "the method does not return bool; return one, or use [Consumes]",
            _ when Attributes.Any(other => other.ToMark() == OwnershipMarks.Consumes) =>
                "[Consumes] takes the reference whatever the result; keep one of the two",
            _ => null,
        };
    }

    /// <summary>Whether callers who go by the marks of an overridden or implemented member are right about this one.</summary>
    public bool Keeps(MarkTarget promise)
    {
        OwnershipMarks promised = promise.Marks;

        // An implementation may ask less of its callers, by not writing.
        if (Marks == promised || Marks == (promised & ~OwnershipMarks.Writable))
        {
            return true;
        }

        // An unmarked type parameter, such as that of IObserver<T>.OnNext, promises nothing: callers lose track of what
        // passes through it. A marked one binds only the implementations for which it is a reference.
        return promised == OwnershipMarks.None ? promise.Type.TypeKind == TypeKind.TypeParameter : !MayHold(Type, maps: true);
    }

    private static bool IsBoolean(ITypeSymbol type) =>
        type is { SpecialType: SpecialType.System_Boolean } or { TypeKind: TypeKind.Error }
            or INamedTypeSymbol { Name: nameof(Task) or nameof(ValueTask), TypeArguments: [{ SpecialType: SpecialType.System_Boolean }] };

    // Generous on purpose: a task, tuple or collection of references counts, as does whatever a reference can be passed as.
    private static bool MayHold(ITypeSymbol type, bool maps) => type switch
    {
        { TypeKind: TypeKind.TypeParameter or TypeKind.Error } => true,
        IArrayTypeSymbol array => MayHold(array.ElementType, maps),
        INamedTypeSymbol { Name: "IMemoryOwner" } or { SpecialType: SpecialType.System_IDisposable } => true,
        INamedTypeSymbol { Name: SampleShape.TypeName, ContainingType.BaseType: { } source } when PolicyKind.All.Any(kind =>
            source.HasName(kind.BaseName)) => true,
        _ when type.HasName("AllocGen.BufferRef") => true,
        _ when type.HasName("AllocGen.ReadMap") || type.HasName("AllocGen.WriteMap") || type.HasName("AllocGen.ArenaScope") => maps,
        INamedTypeSymbol named => named.TypeArguments.Any(argument => MayHold(argument, maps)),
        _ => false,
    };
}
