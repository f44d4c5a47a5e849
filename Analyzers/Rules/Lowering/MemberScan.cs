namespace AllocGen.Analyzers.Lowering;

/// <summary>One cheap pass over a member, to tell whether it is worth a control-flow graph.</summary>
/// <param name="IsTooDeep">Whether it is nested too deeply to be analyzed.</param>
/// <param name="TouchesBuffers">Whether it names anything that is tracked. Nearly no member of a real solution does.</param>
internal readonly record struct MemberScan(bool IsTooDeep, bool TouchesBuffers)
{
    // Roslyn builds its graph by recursion. No written method comes near this depth.
    private const int MaxDepth = 1000;

    public static MemberScan Of(IOperation root, ISymbol owner, KnownTypes types)
    {
        bool touches = owner is IMethodSymbol method && TakesBuffers(method, types);
        var pending = new Stack<IOperation?>();
        int depth = 0;
        for (pending.Push(root); pending.Count > 0;)
        {
            if (pending.Pop() is not { } operation)
            {
                depth--;
                continue;
            }

            touches = touches || Touches(operation, types);

            // A long sum is the one deep tree that is common, and both Roslyn and the lowering take it in a loop.
            if (operation is not IBinaryOperation { OperatorKind: BinaryOperatorKind.Add })
            {
                if (++depth > MaxDepth) return new(true, touches);
                pending.Push(null);
            }

            foreach (IOperation child in operation.ChildOperations) pending.Push(child);
        }

        return new(false, touches);
    }

    /// <summary>Whether the method may be an iterator that yields views of a buffer of its own.</summary>
    public static bool LendsViews(IMethodSymbol callee, KnownTypes types) =>
        callee.ReturnType.IsSequence() && types.IsInSource(callee) && types.HoldsBuffersOrViews(callee.ReturnType);

    private static bool Touches(IOperation operation, KnownTypes types) => operation.Kind switch
    {
        OperationKind.InstanceReference => false,
        OperationKind.AnonymousFunction => TakesBuffers(((IAnonymousFunctionOperation)operation).Symbol, types),
        OperationKind.LocalFunction => TakesBuffers(((ILocalFunctionOperation)operation).Symbol, types),
        OperationKind.Invocation when Allocates(((IInvocationOperation)operation).TargetMethod, types) => true,
        OperationKind.Invocation when MayReturnOwnArray((IInvocationOperation)operation, types) => true,

        // Merely to name an object that has buffers is not to touch them, unless it is made, given out or disposed here.
        _ => types.HoldsBuffers(operation.Type) && (!types.IsUsersClass(operation.Type!) || MayChangeHands(operation)),
    };

    private static bool MayChangeHands(IOperation holder) =>
        holder is IObjectCreationOperation or IInvocationOperation or IAwaitOperation
        || holder.Parent is IUsingOperation or IInvocationOperation { TargetMethod.Name: "Dispose" or "DisposeAsync" };

    private static bool Allocates(IMethodSymbol callee, KnownTypes types) => callee.Name switch
    {
        "Rent" when types.CategoryOf(callee.ContainingType) == TypeCategory.MemoryPool => true,
        "Rent" or "Return" when types.CategoryOf(callee.ContainingType) == TypeCategory.ArrayPool => types.ChecksArrayPool,
        "Allocate" or "AllocateZeroed" or "AllocateMemory" when types.CategoryOf(callee.ContainingType) == TypeCategory.Arena => true,
        _ when LendsViews(callee, types) => true,
        _ => types.ChecksArrayPool && types.IsInSource(callee) && PassesArrays(callee, types)
            && PoolMentions.AreIn(callee.OriginalDefinition),
    };

    // A helper that grows or returns the array in a field leaves the caller's views of it stale.
    private static bool MayReturnOwnArray(IInvocationOperation call, KnownTypes types) =>
        types.ChecksArrayPool && call.Instance is IInstanceReferenceOperation && PoolMentions.AreIn(call.TargetMethod.OriginalDefinition);

    private static bool PassesArrays(IMethodSymbol callee, KnownTypes types) =>
        types.HoldsBuffersOrViews(callee.ReturnType) || callee.Parameters.Any(parameter => types.HoldsBuffersOrViews(parameter.Type));

    private static bool TakesBuffers(IMethodSymbol method, KnownTypes types) =>
        method.Parameters.Any(parameter => types.HoldsBuffers(parameter.Type) && !types.IsUsersClass(parameter.Type));
}
