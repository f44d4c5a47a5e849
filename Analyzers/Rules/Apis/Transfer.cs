using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Apis;

/// <summary>What becomes of a value that is passed, stored or returned.</summary>
internal enum Effect
{
    /// <summary>It is used, and stays with its owner.</summary>
    Borrow,

    /// <summary>Nothing is known of it from here on.</summary>
    Lose,

    /// <summary>It is used, and then nothing is known of it.</summary>
    Entrust,

    /// <summary>It goes into a tuple or record that is still in this method's hands.</summary>
    Pack,
    Give,
    Return,

    /// <summary>It is given to whatever thread takes it, which may end it at once.</summary>
    Send,
    Consume,
}

/// <summary>The effect of a call on one argument, and the result of the call on which it depends, if any.</summary>
internal readonly record struct Transfer(Effect Effect, bool? When = null)
{
    public static Transfer Of(IParameterSymbol parameter)
    {
        if (parameter.ContainingSymbol is not IMethodSymbol method) return new(Effect.Borrow);
        if (Wraps(method)) return new(Effect.Pack);
        if (parameter.IsConsumed()) return new(Effect.Consume);
        if (parameter.ConsumedWhen() is { } result) return new(Effect.Consume, result);
        if (parameter.Type.IsBox()) return new(Effect.Lose);
        if (method.MethodKind is MethodKind.DelegateInvoke or MethodKind.Constructor) return new(Effect.Entrust);
        if (parameter.OriginalDefinition.Type.WithoutNullable() is not ITypeParameterSymbol) return new(Effect.Borrow);
        if (ApiTable.Of(method).Verb != Verb.Insert) return new(Effect.Lose);
        return new(Into(method.ContainingType), method.IsTry() ? true : null);
    }

    /// <summary>The effect of storing a value in an object of this type.</summary>
    public static Effect Into(ITypeSymbol? container) =>
        container.FamilyOf() is Family.Concurrent or Family.Channel ? Effect.Send : Effect.Give;

    /// <summary>Whether the method only builds something that holds its arguments, as a positional record's constructor does.</summary>
    public static bool Wraps(IMethodSymbol method)
    {
        if (method is not { MethodKind: MethodKind.Constructor, ContainingType: { } type } || type.IsFramework())
        {
            return ApiTable.Of(method).Verb == Verb.Wrap;
        }

        // In metadata, a positional constructor shows by the Deconstruct method that the compiler adds to match it.
        return method.DeclaringSyntaxReferences.IsEmpty
            ? type.GetMembers("Deconstruct").OfType<IMethodSymbol>().Any(match =>
                match.Parameters.Select(p => p.Name).SequenceEqual(method.Parameters.Select(p => p.Name)))
            : type.IsRecord && method.DeclaringSyntaxReferences[0].GetSyntax() is RecordDeclarationSyntax;
    }
}
