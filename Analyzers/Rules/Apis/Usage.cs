namespace AllocGen.Analyzers.Apis;

/// <summary>What the code around one mention of a value does with it, from the mildest to the most drastic.</summary>
internal enum Usage
{
    Inspected,
    Read,
    Overwritten,
    Ended,
    HandedOver,
    Unknown,
}

/// <summary>Judges a single mention, for the places where the order of events is not known: closures, fields and code fixes.</summary>
internal static class Usages
{
    public static Usage Of(IOperation value)
    {
        if (value.IsWritten()) return value.Parent is IArgumentOperation { Parameter.RefKind: RefKind.Ref } ? Usage.Unknown : Usage.Overwritten;
        while (Carrier(value) is { } carrier) value = carrier;
        return value.Parent switch
        {
            IInvocationOperation call => OfMember(call, call.TargetMethod),
            IPropertyReferenceOperation property => OfMember(property, property.Property),
            IConditionalAccessOperation access when access.Operation == value => Placeholder(access) is { } receiver ? Of(receiver) : Usage.Unknown,
            IArgumentOperation { Parameter: { } parameter } => Transfer.Of(parameter) switch
            {
                { Effect: Effect.Borrow } => Usage.Read,
                { Effect: not (Effect.Lose or Effect.Entrust), When: null } => Usage.HandedOver,
                _ => Usage.Unknown,
            },
            IReturnOperation => value.Function()?.ReturnsBorrowed() == true ? Usage.Read : Usage.HandedOver,
            ISimpleAssignmentOperation { Target: IMemberReferenceOperation or IArrayElementReferenceOperation } => Usage.HandedOver,
            ISimpleAssignmentOperation { Target: IParameterReferenceOperation { Parameter.RefKind: RefKind.Out } } => Usage.HandedOver,
            ITupleOperation => Usage.HandedOver,
            IUsingOperation => Usage.Ended,
            IIsPatternOperation test when !Declared(test.Pattern).Any() => Usage.Inspected,
            IBinaryOperation or IInterpolationOperation or INameOfOperation => Usage.Inspected,
            _ => Usage.Unknown,
        };
    }

    /// <summary>The operation that stands for <c>x</c> after the question mark of <c>x?.M()</c>.</summary>
    public static IOperation? Placeholder(IConditionalAccessOperation access)
    {
        var operation = access.WhenNotNull;
        while (operation is not (null or IConditionalAccessInstanceOperation))
        {
            operation = operation is IConditionalAccessOperation inner ? inner.Operation : operation.Receiver()?.Unconverted();
        }

        return operation;
    }

    /// <summary>The variables that a pattern, a loop variable or an <see langword="out"/> argument declares.</summary>
    public static IEnumerable<ISymbol> Declared(IOperation declaration) => declaration.DescendantsAndSelf()
        .Select(part => part switch
        {
            IDeclarationPatternOperation pattern => pattern.DeclaredSymbol,
            IRecursivePatternOperation pattern => pattern.DeclaredSymbol,
            IVariableDeclaratorOperation declarator => declarator.Symbol,
            ILocalReferenceOperation local => local.Local,
            _ => null,
        })
        .OfType<ISymbol>();

    /// <summary>The expression around a value that may have it as its own result.</summary>
    private static IOperation? Carrier(IOperation value) => value.Parent switch
    {
        IConversionOperation conversion when conversion.KeepsValue() => conversion,
        IConditionalOperation { Type: not null } choice when choice.Condition != value => choice,
        ISwitchExpressionArmOperation arm when arm.Value == value => arm.Parent,
        _ => null,
    };

    private static Usage OfMember(IOperation access, ISymbol member) => ApiTable.Of(member).Verb switch
    {
        Verb.Release or Verb.Dispose or Verb.Move or Verb.MakeWritable => Usage.Ended,
        Verb.Inspect or Verb.HasValue or Verb.IsAlive or Verb.IsWritable => Usage.Inspected,
        Verb.Forward when access.Parent?.Syntax.Span.Length < 1000 => Of(access),
        Verb.Forward or Verb.Obscure => Usage.Unknown,
        _ => Usage.Read,
    };
}
