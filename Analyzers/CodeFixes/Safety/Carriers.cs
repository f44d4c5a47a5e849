namespace AllocGen.CodeFixes.Safety;

/// <summary>
/// Finds the expressions through which a variable's buffer could be kept: the variable, and its views other than spans.
/// The analyzers give such code the benefit of the doubt, so as not to warn. A fix must doubt it, so as not to break it.
/// </summary>
internal static class Carriers
{
    /// <summary>Those of the variable, of the locals that are given one of them, and so on.</summary>
    public static IEnumerable<IOperation> CarriersOf(this SemanticModel model, SyntaxNode member, ISymbol variable)
    {
        List<ISymbol> variables = [variable];
        for (int i = 0; i < variables.Count; i++)
        {
            foreach (IOperation carrier in model.Mentions(member, variables[i]).SelectMany(mention => Around(model, mention)))
            {
                yield return carrier;
                ISymbol? receiver = carrier.Parent switch
                {
                    IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator } => declarator.Symbol,
                    ISimpleAssignmentOperation { Target: ILocalReferenceOperation target } => target.Local,
                    _ => null,
                };
                if (receiver is not null && !variables.Contains(receiver, SymbolEqualityComparer.Default)) variables.Add(receiver);
            }
        }
    }

    // The mention, and each expression around it that may still be a view of it: x, x.Memory, x.Memory.Slice(1).
    private static IEnumerable<IOperation> Around(SemanticModel model, IdentifierNameSyntax mention)
    {
        KnownTypes types = KnownTypes.For(model.Compilation);
        IOperation? value = model.GetOperation(mention);
        while (value is { Type: { } type } && CanCarry(types, type) && !MakesNewValue(value))
        {
            yield return value;
            value = value.Parent is IArgumentOperation argument ? argument.Parent : value.Parent;
        }
    }

    private static bool CanCarry(KnownTypes types, ITypeSymbol type) => type.IsRefLikeType
        ? types.CategoryOf(type) == TypeCategory.Map
        : type.TypeKind != TypeKind.Enum && (type.SpecialType is SpecialType.None or SpecialType.System_Object || type.IsAddress());

    private static bool MakesNewValue(IOperation operation) => operation is IAwaitOperation
        or IInvocationOperation { TargetMethod.Name: "ToArray" or "Copy" or "AddRef" or "Share" or "Move" };
}
