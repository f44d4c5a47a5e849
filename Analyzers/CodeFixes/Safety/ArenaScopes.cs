using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Safety;

/// <summary>Code may leave a scope open on purpose, to keep what it built there, and dispose it only to undo a failure.</summary>
internal static class ArenaScopes
{
    /// <summary>Whether something that was allocated after the scope opened may be kept beyond the method.</summary>
    public static bool MayKeepArenaMemory(this FixContext context, VariableDeclaratorSyntax declarator, ILocalSymbol scope)
    {
        IEnumerable<IOperation> operations =
            from statement in declarator.FirstAncestorOrSelf<StatementSyntax>()!.Following()
            from operation in context.Model.GetOperation(statement).DescendantsAndSelf()
            select operation;
        return operations.Any(operation => operation switch
        {
            IAssignmentOperation { Target: not (ILocalReferenceOperation or IDiscardOperation) } store =>
                MayHoldArenaMemory(store.Value.Type),
            IReturnOperation result => MayHoldArenaMemory(result.ReturnedValue?.Type),

            // The user's own method may allocate from the arena, and keep that, without being passed anything.
            IInvocationOperation { TargetMethod: var method } call when !method.IsAllocGenApi() =>
                (!method.IsInDotNet() || call.Arguments.Any(argument => MayHoldArenaMemory(argument.Value.Type)))
                && !context.Model.IsEndedAfter(call.Syntax, scope, handOvers: []),
            _ => false,
        });
    }

    // The analyzers follow spans, and the compiler keeps them out of fields.
    private static bool MayHoldArenaMemory(ITypeSymbol? type) =>
        type is { SpecialType: SpecialType.None or SpecialType.System_Object, TypeKind: not TypeKind.Enum, IsRefLikeType: false };
}
