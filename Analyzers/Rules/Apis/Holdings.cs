namespace AllocGen.Analyzers.Apis;

/// <summary>Decides whether a field is the owner of what is put into it, and not an index, a view or someone else's queue.</summary>
internal static class Holdings
{
    /// <summary>The first reference that the field is given to own, if any.</summary>
    public static IOperation? FirstOwned(IFieldSymbol field, IOperation? initial, IReadOnlyList<IOperation> mentions)
    {
        var assigned = mentions.Select(AssignedTo).Prepend(initial).OfType<IOperation>().ToList();
        if (field.Type.IsReference()) return assigned.Find(IsOwned) ?? mentions.FirstOrDefault(IsOwnedOutput);

        // Whoever passed a container in still has it, and may empty it.
        if (!assigned.TrueForAll(IsNewContainer)) return null;
        return assigned.SelectMany(container => container.Descendants()).FirstOrDefault(item => item is IInvocationOperation && IsOwned(item) && IsItem(item))
            ?? mentions.Select(Inserted).FirstOrDefault(item => item is not null);
    }

    private static IOperation? AssignedTo(IOperation target) =>
        target.Parent is IAssignmentOperation assignment && assignment.Target == target ? assignment.Value : null;

    private static bool IsItem(IOperation item) => item.Parent is not IArgumentOperation || Usages.Of(item) == Usage.HandedOver;

    private static bool IsNewContainer(IOperation value) => value.Unconverted()
        is IObjectCreationOperation or IArrayCreationOperation or IDefaultValueOperation or ILiteralOperation
        or IInvocationOperation { TargetMethod.Name: "CreateUnbounded" }
        or IInvocationOperation { TargetMethod.Name: "CreateBounded" }
        or { Syntax: Microsoft.CodeAnalysis.CSharp.Syntax.CollectionExpressionSyntax };

    private static IOperation? Inserted(IOperation container)
    {
        while (container.Parent is IConversionOperation or IPropertyReferenceOperation or IArrayElementReferenceOperation) container = container.Parent;
        if (AssignedTo(container) is { } element) return IsOwned(element) ? element : null;
        if (IsOwnedOutput(container)) return container;
        var call = (container.Parent is IArgumentOperation receiver ? receiver.Parent : container.Parent) as IInvocationOperation;
        return call?.Arguments
            .FirstOrDefault(argument => argument.Parameter is { } parameter && Transfer.Of(parameter).Effect >= Effect.Give && IsOwned(argument.Value))?.Value;
    }

    private static bool IsOwnedOutput(IOperation target) =>
        (target.Parent is IDeclarationExpressionOperation declaration ? declaration : target).Parent is IArgumentOperation { Parameter: { RefKind: RefKind.Out } output }
        && output.Type.IsReference() && Results.Of(output) != Provenance.Foreign;

    private static bool IsOwned(IOperation value) => (value = value.Unconverted()).Type.IsReference() && value switch
    {
        IConditionalOperation { WhenFalse: { } other } choice => IsResult(choice.WhenTrue) || IsResult(other),
        IParameterReferenceOperation { Parameter: var parameter } => (parameter.IsConsumed() || parameter.ConsumedWhen() is not null) && GoesNowhereElse(value),
        ILocalReferenceOperation { Local: { IsUsing: false } local } => GoesNowhereElse(value) && value.Root().Descendants().Any(source => Fills(source, local)),
        _ => IsResult(value),
    };

    private static bool Fills(IOperation source, ILocalSymbol local) => source switch
    {
        IVariableDeclaratorOperation declarator when SymbolEqualityComparer.Default.Equals(declarator.Symbol, local) =>
            (declarator.Initializer?.Value ?? (declarator.Parent as IForEachLoopOperation)?.Collection) is { } initial && IsResult(initial),
        ILocalReferenceOperation mention when SymbolEqualityComparer.Default.Equals(mention.Local, local) =>
            IsOwnedOutput(mention) || (AssignedTo(mention) is { } assigned && IsResult(assigned)),
        _ => false,
    };

    private static bool IsResult(IOperation? value)
    {
        while (true)
        {
            value = value?.Unconverted();
            if (value is IAwaitOperation wait) value = wait.Operation;
            else if (value is not IInvocationOperation call) return false;
            else if (ApiTable.Of(call.TargetMethod).Verb == Verb.Forward) value = call.Receiver();
            else return Results.Of(call.TargetMethod) != Provenance.Foreign;
        }
    }

    // A reference that is filed in two places is released through one of them.
    private static bool GoesNowhereElse(IOperation variable) =>
        variable.MentionsOf(variable.Named()!).All(other => other == variable || Usages.Of(other) <= Usage.Ended);
}
