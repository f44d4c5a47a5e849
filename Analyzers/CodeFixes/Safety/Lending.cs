namespace AllocGen.CodeFixes.Safety;

/// <summary>Tells from the calling code whether a callee has finished with an argument, where the callee's body is not known.</summary>
internal static class Lending
{
    private const int MaxCalleesFollowed = 32;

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
        return model.CarriersOf(member, variable)
            .Select(carrier => carrier.Parent)
            .OfType<IArgumentOperation>()
            .Select(argument => argument.Parent!)
            .Any(call => types.CategoryOf(call.Type) == TypeCategory.Task && !IsAwaited(call));
    }

    /// <summary>
    /// Whether the variable, or a view of it, goes to code that may keep it, with nothing here to show that it does not.
    /// That is a method whose body is not known, one that passes it on to such a method, or a use of its address.
    /// </summary>
    public static bool MayBeKept(this SemanticModel model, SyntaxNode member, ISymbol variable, IReadOnlyList<TextSpan> handOvers)
    {
        var followed = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        return model.CarriersOf(member, variable).Any(carrier =>
        {
            if (handOvers.Contains(carrier.Syntax.Span)) return false;

            SyntaxNode use = carrier.Parent is IArgumentOperation { Parent: { } call } ? call.Syntax : carrier.Syntax;
            followed.Clear();
            return GoesOutOfSight(carrier, followed) && !model.IsEndedAfter(use, variable, handOvers);
        });
    }

    private static bool GoesOutOfSight(IOperation carrier, HashSet<ISymbol> followed)
    {
        if (carrier.Type.IsAddress()) return true;
        if (carrier.Parent is not IArgumentOperation { Parameter: { ContainingSymbol: IMethodSymbol method } parameter }) return false;
        if (method.MethodKind == MethodKind.DelegateInvoke) return true;
        if (method.IsAllocGenApi() || method.Bases().Append(method).Any(each => each.IsInDotNet())) return false;

        method = method.Definition();
        Compilation compilation = carrier.SemanticModel!.Compilation;
        if (method.CanBeOverridden() || method.IsExtern || method.Declaration() is not { } body) return true;
        if (!compilation.ContainsSyntaxTree(body.SyntaxTree) || followed.Count > MaxCalleesFollowed) return true;

        IParameterSymbol inner = method.Parameters[parameter.Ordinal];
        return followed.Add(inner)
            && compilation.GetSemanticModel(body.SyntaxTree).CarriersOf(body, inner).Any(each => GoesOutOfSight(each, followed));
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
}
