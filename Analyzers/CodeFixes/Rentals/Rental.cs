using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Rentals;

/// <summary>A local that holds the array from one call of <c>ArrayPool.Rent</c>, or null, and never anything else.</summary>
/// <param name="Variable">The local.</param>
/// <param name="Declaration">Its declaration.</param>
/// <param name="Pool">The pool that is rented from.</param>
/// <param name="MayBeNull">Whether some path leaves the local null.</param>
internal sealed record Rental(ILocalSymbol Variable, LocalDeclarationStatementSyntax Declaration, ExpressionSyntax Pool, bool MayBeNull)
{
    public string Name => Variable.ToDisplayString();

    public static Rental? Of(FixContext context, SyntaxNode origin)
    {
        SemanticModel model = context.Model;
        if (origin is not InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } rent
            || !model.IsArrayPoolCall(rent, "Rent")
            || Names.Receiver(rent) is not { } receiver
            || model.SymbolOf(receiver) is not ILocalSymbol { Type: IArrayTypeSymbol } local
            || local.Declaration() is not VariableDeclaratorSyntax declarator
            || declarator is not { Initializer: { } initializer, Parent.Parent: LocalDeclarationStatementSyntax declaration })
        {
            return null;
        }

        // A second turn of a loop would overwrite the first turn's array.
        if (rent.Ancestors().Any(node => node.IsLoop() && !node.Contains(declaration))) return null;

        List<ExpressionSyntax> values = [.. initializer.Value.Alternatives()];
        foreach (IdentifierNameSyntax written in context.Mentions(local).Where(mention => mention.IsWritten()))
        {
            if (written != receiver || written.Parent is not AssignmentExpressionSyntax assignment) return null;
            values.AddRange(assignment.Right.Alternatives());
        }

        return values.TrueForAll(value => value == rent || value.IsNullOrDefault())
            ? new(local, declaration, access.Expression, MayBeNull: values.Count > 1)
            : null;
    }

    /// <summary>Whether a call of <c>Return</c> may ask for the array to be cleared.</summary>
    public static bool MayClear(SemanticModel model, InvocationExpressionSyntax call) =>
        model.GetOperation(call) is IInvocationOperation invocation
        && invocation.Arguments.Any(argument => argument is { Parameter.Ordinal: 1, Value.ConstantValue.Value: not false });
}
