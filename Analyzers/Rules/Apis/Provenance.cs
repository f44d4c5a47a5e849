namespace AllocGen.Analyzers.Apis;

/// <summary>What is known of a value from where it came.</summary>
internal enum Provenance
{
    /// <summary>Someone else's, or unknown.</summary>
    Foreign,

    /// <summary>The receiver's to end, though it may be <see langword="default"/>.</summary>
    Owned,

    /// <summary>The receiver's to end, and certainly alive.</summary>
    Fresh,

    /// <summary>The receiver's to end, and perhaps shared with the sender.</summary>
    Received,

    /// <summary>The receiver's to end, and never writable.</summary>
    ReadOnly,
}

/// <summary>Decides who owns what a method returns.</summary>
internal static class Results
{
    public static bool IsTry(this IMethodSymbol method) => method.Name.StartsWith("Try", StringComparison.Ordinal);

    public static Provenance Of(IMethodSymbol method)
    {
        if (method.RefKind != RefKind.None || method.ReturnsBorrowed()) return Provenance.Foreign;
        var declared = method.OriginalDefinition.ReturnType;
        if (declared.Name is "IEnumerable" or "IAsyncEnumerable")
        {
            if (method.ContainingType.IsFramework()) return ApiTable.Of(method).Verb == Verb.Receive ? Provenance.Received : Provenance.Foreign;
            if (Declarations.ReturnsExistingSequence(method)) return Provenance.Foreign;
        }

        return Of(method, declared.Delivered() ?? declared);
    }

    public static Provenance Of(IParameterSymbol output)
    {
        if (output.IsBorrowed() || output.ContainingSymbol is not IMethodSymbol { Name: not "Deconstruct" } method) return Provenance.Foreign;

        // A status code says whether there is a result, in a way that only its author knows.
        var hasStatus = method.ReturnType.TypeKind == TypeKind.Enum || (method.IsTry() && !method.ReturnType.IsBoolean());
        return hasStatus ? Provenance.Foreign : Of(method, output.OriginalDefinition.Type);
    }

    /// <summary>Whether the method returns arena memory, and is given an arena but nothing in which it could find older memory.</summary>
    public static bool IsBuiltInArena(IMethodSymbol method) =>
        method is { IsStatic: true, ReturnType: var result } && result.ValueFamily() is Family.Handle or Family.View
        && method.Parameters.Count(parameter => parameter.Type.FamilyOf() == Family.Arena) == 1
        && method.Parameters.All(parameter => parameter.Type.FamilyOf() switch
        {
            Family.Arena => true,
            Family.View => result.ValueFamily() == Family.Handle && parameter.Type is INamedTypeSymbol view && view.TypeArguments.All(IsPlain),
            _ => IsPlain(parameter.Type),
        });

    private static bool IsPlain(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Enum } or { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_String } or { Name: "Stream" };

    private static Provenance Of(IMethodSymbol method, ITypeSymbol declared) => ApiTable.Of(method).Verb switch
    {
        Verb.Peek => Provenance.Foreign,
        Verb.Take => Provenance.Owned,
        Verb.Receive => Provenance.Received,
        Verb.WrapReadOnly => Provenance.ReadOnly,

        // Generic code does not know that it handles a reference, so it is as likely to pick one as to give it up.
        _ when declared.WithoutNullable() is ITypeParameterSymbol => Provenance.Foreign,
        _ when method.ContainingType.IsAllocGen() || method.Name is "Acquire" or "AcquireAsync" or "TryAcquire" && method.ContainingType.IsSource() => Provenance.Fresh,
        _ => Provenance.Owned,
    };
}
