namespace AllocGen.Analyzers.Apis;

/// <summary>Small questions about operations.</summary>
internal static class Operations
{
    public static IOperation Unconverted(this IOperation operation)
    {
        while (operation is IConversionOperation conversion && conversion.KeepsValue()) operation = conversion.Operand;
        return operation;
    }

    /// <summary>False for a conversion that runs a user's code.</summary>
    public static bool KeepsValue(this IConversionOperation conversion) =>
        conversion.OperatorMethod is not { } method
        || method.ContainingType.FamilyOf() is Family.View or Family.Channel
        || (method.ContainingType.IsReference() && method.ReturnType.IsReference());

    /// <summary>The variable, field or property that the operation names.</summary>
    public static ISymbol? Named(this IOperation? operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IMemberReferenceOperation member => member.Member,
        _ => null,
    };

    /// <summary>The receiver of a member, which for an extension method is its first argument.</summary>
    public static IOperation? Receiver(this IOperation operation) => operation switch
    {
        IInvocationOperation { TargetMethod.IsExtensionMethod: true, Instance: null, Arguments.Length: > 0 } call => call.Arguments[0].Value,
        IInvocationOperation call => call.Instance,
        IMemberReferenceOperation member => member.Instance,
        IArrayElementReferenceOperation element => element.ArrayReference,
        _ => null,
    };

    /// <summary>The variable or field that an expression such as <c>queue</c>, <c>channel.Writer</c> or <c>lists[0]</c> reaches into.</summary>
    public static ISymbol? Container(this IOperation? operation)
    {
        operation = operation?.Unconverted();
        while (operation is IArrayElementReferenceOperation
            || (operation is IPropertyReferenceOperation property && property.Property.ContainingType.FamilyOf().IsContainer()))
        {
            operation = operation.Receiver()?.Unconverted();
        }

        return operation.Named();
    }

    public static bool IsWritten(this IOperation operation)
    {
        while (operation.Parent is ITupleOperation or IDeclarationExpressionOperation) operation = operation.Parent;
        return operation.Parent switch
        {
            IAssignmentOperation assignment => assignment.Target == operation,
            IArgumentOperation argument => argument.Parameter?.RefKind is RefKind.Out or RefKind.Ref,
            var parent => parent is IIncrementOrDecrementOperation,
        };
    }

    public static IOperation Root(this IOperation operation)
    {
        while (operation.Parent is { } parent) operation = parent;
        return operation;
    }

    /// <summary>Every mention of a variable in the member around the operation.</summary>
    public static IEnumerable<IOperation> MentionsOf(this IOperation operation, ISymbol variable) =>
        operation.Root().Descendants().Where(other => SymbolEqualityComparer.Default.Equals(other.Named(), variable));

    /// <summary>The method, lambda or local function that the operation is part of.</summary>
    public static IMethodSymbol? Function(this IOperation operation) =>
        operation.SemanticModel?.GetEnclosingSymbol(operation.Syntax.SpanStart) as IMethodSymbol;
}
