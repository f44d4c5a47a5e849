namespace AllocGen.Analyzers.Lowering;

/// <summary>What the graphs of one member do not show: how its lambdas and local functions treat the variables around them.</summary>
internal sealed class Body
{
    // Roslyn builds its graph by recursion. No written method comes near this depth.
    private const int MostDepth = 1000;

    private readonly IOperation root;
    private readonly Dictionary<ISymbol, IOperation> closures = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> elusive = new(SymbolEqualityComparer.Default);

    private Body(IOperation root) => this.root = root;

    /// <summary>Returns null for a member that needs no graph, which is nearly every member of a real solution, or is too deep for one.</summary>
    public static Body? Scan(IOperation root, ISymbol owner)
    {
        var isRelevant = owner is IMethodSymbol method && HasTrackedParameter(method);
        var hasIndirection = false;
        var pending = new Stack<IOperation>();
        var depth = 0;
        for (pending.Push(root); pending.Count > 0;)
        {
            var operation = pending.Pop();
            if (operation is null)
            {
                depth--;
                continue;
            }

            isRelevant = isRelevant || Mentions(operation);
            hasIndirection |= operation.Kind is OperationKind.AnonymousFunction or OperationKind.LocalFunction or OperationKind.AddressOf
                || operation is IVariableDeclaratorOperation { Symbol.IsRef: true };

            // A long sum is the one deep tree that is common, and both Roslyn and the lowering take it in a loop.
            if (operation is not IBinaryOperation { OperatorKind: BinaryOperatorKind.Add })
            {
                if (++depth > MostDepth) return null;
                pending.Push(null!);
            }

            foreach (var child in operation.ChildOperations) pending.Push(child);
        }

        if (!isRelevant) return null;
        var body = new Body(root);
        if (hasIndirection) body.FindIndirection();
        return body;
    }

    /// <summary>Whether a variable can change behind its function's back: in a closure, or through a reference to it.</summary>
    public bool IsElusive(ISymbol variable) => elusive.Contains(variable);

    /// <summary>The mentions of variables that running a closure can reach, in it and in the local functions that it names.</summary>
    public IEnumerable<IOperation> MentionsIn(IMethodSymbol closure)
    {
        var visited = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<IMethodSymbol>();
        for (pending.Push(closure); pending.Count > 0;)
        {
            var next = pending.Pop().OriginalDefinition;
            if (!visited.Add(next) || !closures.TryGetValue(next, out var code)) continue;
            foreach (var operation in code.Descendants())
            {
                if (operation is ILocalReferenceOperation or IParameterReferenceOperation) yield return operation;
                else if (operation is IInvocationOperation call) pending.Push(call.TargetMethod);
                else if (operation is IMethodReferenceOperation reference) pending.Push(reference.Method);
            }
        }
    }

    /// <summary>Whether the member ends or passes on an item that it only looked at, as code does that peeks first and then removes.</summary>
    public bool SettlesItemsOf(ISymbol container, SyntaxNode removal) => root.MentionsOf(container).Any(mention =>
        !removal.Span.Contains(mention.Syntax.Span)
        && !(mention.Parent is IInvocationOperation call && ApiTable.Of(call.TargetMethod).Verb is Verb.Take or Verb.Receive)
        && !Reach.IsOnlyRead(mention));

    private static bool Mentions(IOperation operation) => operation.Kind switch
    {
        OperationKind.AnonymousFunction => HasTrackedParameter(((IAnonymousFunctionOperation)operation).Symbol),
        OperationKind.LocalFunction => HasTrackedParameter(((ILocalFunctionOperation)operation).Symbol),
        OperationKind.Invocation when operation.Type?.Name is "Span" or "Memory" => ((IInvocationOperation)operation).TargetMethod.ContainingType.DerivesFrom("Arena"),
        _ => IsTracked(operation.Type),
    };

    private static bool HasTrackedParameter(IMethodSymbol method)
    {
        foreach (var parameter in method.Parameters)
        {
            if (IsTracked(parameter.Type)) return true;
        }

        return false;
    }

    private static bool IsTracked(ITypeSymbol? type) =>
        type is INamedTypeSymbol named
        && Types.TrackedFamily(named.Name is "Nullable" or "Task" or "ValueTask" && named.Arity == 1 && named.TypeArguments[0] is INamedTypeSymbol item ? item : named) != Family.Other;

    private void FindIndirection()
    {
        foreach (var operation in root.Descendants())
        {
            if (SymbolOf(operation) is { } closure) closures[closure] = operation;
            if (operation is not (ILocalReferenceOperation or IParameterReferenceOperation)) continue;
            var variable = operation.Named()!;
            var isAliased = operation.Parent is IAddressOfOperation or IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol.IsRef: true } }
                || (operation.Parent is ISimpleAssignmentOperation { IsRef: true } assignment && assignment.Value == operation);
            if (isAliased || (operation.IsWritten() && IsCaptured(operation, variable))) elusive.Add(variable);
        }
    }

    private static bool IsCaptured(IOperation? mention, ISymbol variable)
    {
        while (mention is not null && SymbolOf(mention) is null) mention = mention.Parent;
        return mention is not null && !SymbolEqualityComparer.Default.Equals(SymbolOf(mention), variable.ContainingSymbol);
    }

    private static IMethodSymbol? SymbolOf(IOperation closure) =>
        (closure as IAnonymousFunctionOperation)?.Symbol ?? (closure as ILocalFunctionOperation)?.Symbol;
}
