namespace AllocGen.CodeFixes.Safety;

/// <summary>Tells from the calling code whether a callee has finished with an argument, where the callee's body is not known.</summary>
internal static class Lending
{
    /// <summary>
    /// Whether the code goes on from the call to end the variable or hand it over, whatever the call returned.
    /// Its author then takes the argument as lent, and <c>[Consumes]</c> on the callee would be wrong.
    /// </summary>
    public static bool IsEndedAfter(this SemanticModel model, SyntaxNode call, ISymbol variable, IReadOnlyList<TextSpan> handOvers)
    {
        if (MayReportTaking(model, call)) return false;

        return model.FallThrough(call).Any(statement => model.Mentions(statement, variable).Exists(mention =>
            model.EndingCall(mention)?.AsStatement()?.WithNullGuard() == statement
            || (statement is ExpressionStatementSyntax or ReturnStatementSyntax && handOvers.Any(span => span.Contains(mention.Span)))));
    }

    /// <summary>
    /// Whether the variable, or a view of it, goes to a task that is not awaited on the spot.
    /// An exception or a timeout can then leave the method while that task is still using the buffer.
    /// </summary>
    public static bool IsLentToRunningTask(this SemanticModel model, SyntaxNode member, ISymbol variable)
    {
        KnownTypes types = KnownTypes.For(model.Compilation);
        return MentionsOfViews(model, member, variable).Any(mention => CarriersOf(model, mention)
            .Select(carrier => carrier.Parent)
            .OfType<IArgumentOperation>()
            .Select(argument => argument.Parent!)
            .Any(call => types.CategoryOf(call.Type) == TypeCategory.Task && !IsAwaited(call)));
    }

    // A status, or an out argument, may say that the callee took the value.
    private static bool MayReportTaking(SemanticModel model, SyntaxNode call)
    {
        IOperation? result = model.GetOperation(call);
        if (result is IInvocationOperation invocation && invocation.Arguments.Any(argument => argument.Parameter?.RefKind == RefKind.Out))
        {
            return true;
        }

        while (result?.Parent is IAwaitOperation or IInvocationOperation { TargetMethod.Name: "ConfigureAwait" }) result = result.Parent;
        return result is { Parent: not IExpressionStatementOperation, Type: { } type }
            && (type.SpecialType == SpecialType.System_Boolean || type.TypeKind == TypeKind.Enum);
    }

    private static bool IsAwaited(IOperation task) => task.Parent switch
    {
        IAwaitOperation => true,
        IInvocationOperation { TargetMethod.Name: "ConfigureAwait" or "AsTask" or "GetAwaiter" } next => IsAwaited(next),
        IInvocationOperation { TargetMethod.Name: "GetResult" or "Wait", Arguments.IsEmpty: true } => true,
        IPropertyReferenceOperation { Property.Name: "Result" } => true,
        _ => false,
    };

    // The mentions of the variable, of the locals that are given a view of it, and so on.
    private static IEnumerable<IdentifierNameSyntax> MentionsOfViews(SemanticModel model, SyntaxNode member, ISymbol variable)
    {
        List<ISymbol> variables = [variable];
        for (int i = 0; i < variables.Count; i++)
        {
            foreach (IdentifierNameSyntax mention in model.Mentions(member, variables[i]))
            {
                yield return mention;
                ISymbol? receiver = CarriersOf(model, mention).LastOrDefault()?.Parent switch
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
    private static IEnumerable<IOperation> CarriersOf(SemanticModel model, IdentifierNameSyntax mention)
    {
        IOperation? value = model.GetOperation(mention);
        while (value is { Type: { SpecialType: SpecialType.None, IsRefLikeType: false } } && !MakesNewValue(value))
        {
            yield return value;
            value = value.Parent is IArgumentOperation argument ? argument.Parent : value.Parent;
        }
    }

    private static bool MakesNewValue(IOperation operation) => operation is IAwaitOperation
        or IInvocationOperation { TargetMethod.Name: "ToArray" or "Copy" or "AddRef" or "Share" or "Move" };
}
