using System.Collections.Concurrent;

namespace AllocGen.Analyzers.Contracts;

/// <summary>Says what a call does: by a known API's row if it has one, else by inference from its body, else by its signature.</summary>
internal sealed class SummaryProvider(KnownTypes types)
{
    private readonly ConcurrentDictionary<IMethodSymbol, Facts> _facts = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IMethodSymbol, MethodSummary> _bySignature = new(SymbolEqualityComparer.Default);

    public KnownTypes Types => types;

    /// <summary>The row of a method or accessor. One whose body can be read has none by its name alone.</summary>
    public KnownApi ApiOf(IMethodSymbol method) => FactsOf(method).Api;

    /// <summary>Whether every call of the method runs its body, which is in this compilation and is not AllocGen's own.</summary>
    public bool HasReadableBody(IMethodSymbol method) => FactsOf(method).HasReadableBody;

    /// <summary>Whether callers go by the body. Attributes that leave a choice to the result win over it.</summary>
    public bool CanInfer(IMethodSymbol method) => FactsOf(method).CanInfer;

    public MethodSummary BySignature(IMethodSymbol method) =>
        _bySignature.TryGetValue(method, out MethodSummary? summary)
            ? summary
            : _bySignature[method] = SignatureSummary.Of(method, ApiOf(method), types);

    /// <summary>For a body that is too tangled to follow: it may do anything with anything that it is given.</summary>
    public static MethodSummary Tangled(IMethodSymbol? method)
    {
        var events = new Dictionary<AccessPath, Events> { [AccessPath.This] = Events.Escaped, [AccessPath.Captured] = Events.Escaped };
        var outcome = new Outcome();
        foreach (IParameterSymbol parameter in method?.Parameters ?? System.Collections.Immutable.ImmutableArray<IParameterSymbol>.Empty)
        {
            events[AccessPath.Parameter(parameter)] = Events.Escaped;
            if (parameter.RefKind is RefKind.Ref or RefKind.Out) outcome.Stores[AccessPath.Parameter(parameter)] = default;
        }

        Outcome failure = outcome.Clone();
        failure.Throws = ThrownExceptions.Any;
        return new([outcome, failure], events) { IsInferred = true };
    }

    // In the dispose pattern an override adds to its base, and does not replace it.
    private static bool AlwaysRuns(IMethodSymbol method) =>
        !method.CanBeOverridden()
        || (method is { IsAbstract: false, ContainingType.TypeKind: TypeKind.Class } && method.IsOfDisposePattern());

    // A getter goes by its property's name, and a setter by its own.
    private static ISymbol Member(IMethodSymbol method) =>
        method.MethodKind == MethodKind.PropertyGet ? method.AssociatedSymbol ?? method : method;

    private static bool HasDecidingAttribute(IMethodSymbol method) => method.NeverReturns() || method.ReturnsBorrowed()
        || method.Parameters.Any(parameter => parameter.Marks().HasAny(OwnershipMarks.ConsumesWhen | OwnershipMarks.Borrowed));

    private Facts FactsOf(IMethodSymbol method)
    {
        if (_facts.TryGetValue(method, out Facts? known)) return known;
        bool isReadable = IsReadable(method);
        return _facts[method] = new(FindApi(method, isReadable), isReadable, isReadable && !HasDecidingAttribute(method));
    }

    private bool IsReadable(IMethodSymbol method) =>
        types.IsInSource(method) && AlwaysRuns(method) && !method.IsExtern && !method.Definition().DeclaringSyntaxReferences.IsEmpty
        && method.MethodKind != MethodKind.DelegateInvoke && !method.ContainingType.IsAllocGen()
        && !(method.AssociatedSymbol is IPropertySymbol property && property.IsAutomatic())
        && KnownApis.Find(Member(method), types, byNameAlone: false) is null;

    private KnownApi FindApi(IMethodSymbol method, bool isReadable)
    {
        bool isIgnoredPool = !types.ChecksArrayPool && types.CategoryOf(method.ContainingType) == TypeCategory.ArrayPool;
        return (isIgnoredPool ? null : KnownApis.Find(Member(method), types, byNameAlone: !isReadable)) ?? KnownApi.Unknown;
    }

    private sealed record Facts(KnownApi Api, bool HasReadableBody, bool CanInfer);
}
