using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Symbols;

/// <summary>Small questions about types and members, which need no compilation.</summary>
internal static class SymbolExtensions
{
    public static bool IsBoolean(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Boolean;

    public static bool IsInteger(this ITypeSymbol? type) =>
        type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt64;

    /// <summary>Whether values of the type choose between a few behaviours.</summary>
    public static bool IsFlag(this ITypeSymbol? type) => type.IsBoolean() || type?.TypeKind == TypeKind.Enum;

    public static bool IsNullable(this ITypeSymbol? type) => type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    public static ITypeSymbol? WithoutNullable(this ITypeSymbol? type) =>
        type.IsNullable() ? ((INamedTypeSymbol)type!).TypeArguments[0] : type;

    /// <summary>Whether a variable of the type can hold values of other types.</summary>
    public static bool IsBox(this ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Interface or TypeKind.Dynamic }
            or { SpecialType: SpecialType.System_Object or SpecialType.System_ValueType };

    public static bool IsAddress(this ITypeSymbol? type) =>
        type is IPointerTypeSymbol or { SpecialType: SpecialType.System_IntPtr or SpecialType.System_UIntPtr };

    public static bool IsTask(this ITypeSymbol? type) => type is INamedTypeSymbol { Name: "Task" or "ValueTask" } && type.IsFramework();

    public static bool IsSequence(this ITypeSymbol? type) =>
        type is INamedTypeSymbol { Name: "IEnumerable" or "IAsyncEnumerable", Arity: 1 } && type.IsFramework();

    /// <summary>Whether it is one of .NET's types for a part of an array.</summary>
    public static bool IsSlice(this ITypeSymbol? type) =>
        type is { Name: "Span" or "ReadOnlySpan" or "Memory" or "ReadOnlyMemory" or "ArraySegment" } && type.IsFramework();

    /// <summary>What a task or sequence delivers, or null for any other type.</summary>
    public static ITypeSymbol? Delivered(this ITypeSymbol? type) =>
        type.IsTask() || type.IsSequence() ? ((INamedTypeSymbol)type!).TypeArguments.FirstOrDefault() : null;

    public static bool IsDisposable(this ITypeSymbol type) =>
        type.SpecialType == SpecialType.System_IDisposable
        || type.AllInterfaces.Any(contract => contract.Name is "IDisposable" or "IAsyncDisposable");

    public static bool IsAllocGen(this ITypeSymbol type) =>
        type.ContainingNamespace is { Name: "AllocGen", ContainingNamespace.IsGlobalNamespace: true };

    /// <summary>Whether the type is one of .NET's. A copy of one in a project's own source is not.</summary>
    public static bool IsFramework(this ITypeSymbol? type)
    {
        if (type is ITypeParameterSymbol || type?.ContainingAssembly is ISourceAssemblySymbol) return false;
        INamespaceSymbol? space = type?.ContainingNamespace;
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
        while (type is not null && !type.Is(ancestor)) type = type.BaseType;
        return type is not null;
    }

    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static bool IsTry(this IMethodSymbol method) => method.Name.StartsWith("Try", StringComparison.Ordinal);

    public static bool IsDispose(this IMethodSymbol method) =>
        method.Parameters.IsEmpty && method.Name.Substring(method.Name.LastIndexOf('.') + 1) is "Dispose" or "DisposeAsync";

    /// <summary>Whether it is <c>Dispose</c>, or one of the methods to which the dispose pattern passes that on.</summary>
    public static bool IsOfDisposePattern(this IMethodSymbol method) =>
        method.IsDispose() || method.IsDisposeWithFlag() || method is { Name: "DisposeAsyncCore", Parameters.IsEmpty: true };

    public static bool IsDisposeWithFlag(this IMethodSymbol method) =>
        method is { Name: "Dispose", Parameters: [{ } disposing] } && disposing.Type.IsBoolean();

    /// <summary>The type's own <c>Dispose(bool)</c>, if it derives from a class of .NET's whose <c>Dispose</c> calls that.</summary>
    public static IMethodSymbol? OverrideOfDispose(this ITypeSymbol? type)
    {
        for (; type is { TypeKind: TypeKind.Class } && !type.IsFramework(); type = type.BaseType)
        {
            IMethodSymbol? found = type.GetMembers("Dispose").OfType<IMethodSymbol>().FirstOrDefault(IsDisposeWithFlag);
            if (found is not null) return found.FirstDeclared().ContainingType.IsFramework() ? found : null;
        }

        return null;
    }

    public static bool CanBeOverridden(this ISymbol member) =>
        (member.IsAbstract || member.IsVirtual || member.IsOverride) && !member.IsSealed && member.ContainingType is { IsSealed: false };

    public static bool IsVisibleOutside(this ISymbol? symbol)
    {
        for (; symbol is not (null or INamespaceSymbol); symbol = symbol.ContainingSymbol)
        {
            if (symbol.DeclaredAccessibility is not (Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal))
            {
                return false;
            }
        }

        return true;
    }

    public static bool IsAutomatic(this IPropertySymbol property) =>
        property.ContainingType is { } type && !type.GetMembers($"<{property.Name}>k__BackingField").IsEmpty;

    public static SyntaxNode? Declaration(this ISymbol symbol) => symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();

    public static bool IsPrimaryConstructor(this ISymbol? symbol) =>
        symbol is IMethodSymbol { MethodKind: MethodKind.Constructor } && symbol.Declaration() is TypeDeclarationSyntax;

    /// <summary>Whether a member names this parameter of a primary constructor outside an initializer, which makes it a field.</summary>
    public static bool IsCaptured(this IParameterSymbol parameter) =>
        parameter.ContainingType.DeclaringSyntaxReferences.Any(part => part.GetSyntax()
        .DescendantNodes(node =>
            node is not (BaseFieldDeclarationSyntax or BaseListSyntax or EqualsValueClauseSyntax { Parent: PropertyDeclarationSyntax }))
        .Any(node => node is IdentifierNameSyntax name && name.Identifier.ValueText == parameter.Name));

    /// <summary>Whether the constructor is that of a positional record, which only stores its arguments in properties.</summary>
    public static bool IsPositional(this IMethodSymbol constructor)
    {
        if (constructor is not { MethodKind: MethodKind.Constructor, ContainingType: { } type }) return false;
        if (!constructor.DeclaringSyntaxReferences.IsEmpty) return type.IsRecord && constructor.IsPrimaryConstructor();

        // In metadata, it shows by the Deconstruct method that the compiler adds to match it.
        IEnumerable<string> names = constructor.Parameters.Select(parameter => parameter.Name);
        return type.GetMembers("Deconstruct").OfType<IMethodSymbol>()
            .Any(match => match.Parameters.Select(parameter => parameter.Name).SequenceEqual(names));
    }

    /// <summary>The declaration that holds the method's body, free of type arguments.</summary>
    public static IMethodSymbol Definition(this IMethodSymbol method)
    {
        method = (method.ReducedFrom ?? method).OriginalDefinition;
        return method.PartialImplementationPart ?? method;
    }

    /// <summary>The method that begins a chain of overrides. Any other member is its own.</summary>
    public static ISymbol FirstDeclared(this ISymbol member)
    {
        while (member is IMethodSymbol { OverriddenMethod: { } overridden }) member = overridden;
        return member;
    }

    /// <summary>The methods that this one overrides or implements.</summary>
    public static IEnumerable<IMethodSymbol> Bases(this IMethodSymbol method)
    {
        for (IMethodSymbol? other = method.OverriddenMethod; other is not null; other = other.OverriddenMethod) yield return other;
        foreach (IMethodSymbol other in method.ExplicitInterfaceImplementations) yield return other;
        if (method is not { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: Accessibility.Public, ContainingType: { } type }
            || type.AllInterfaces.IsEmpty)
        {
            yield break;
        }

        foreach (IMethodSymbol other in type.AllInterfaces.SelectMany(contract => contract.GetMembers(method.Name)).OfType<IMethodSymbol>())
        {
            if (type.FindImplementationForInterfaceMember(other).Is(method.ConstructedFrom)) yield return other;
        }
    }
}
