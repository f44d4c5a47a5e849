namespace AllocGen.Analyzers.Apis;

/// <summary>Follows a reference, or a container of them, through members and local variables to see whether any can be ended or passed on.</summary>
/// <param name="home">The container that is followed. To put an item back into it is not to pass it on.</param>
internal sealed class Reach(ISymbol? home)
{
    private const int MostHops = 64;

    private readonly HashSet<ISymbol> followed = new(SymbolEqualityComparer.Default);
    private int hops;

    public static bool IsOnlyRead(IOperation value) => new Reach(value.Named()).OnlyRead(value);

    private static bool Holds(ITypeSymbol? type) =>
        type.IsReference() || type.ContainsReferences()
        || (type is INamedTypeSymbol named && named.IsFramework() && (named.TypeArguments.Any(Holds) || Holds(named.ContainingType)));

    private bool OnlyRead(IOperation value)
    {
        if (!Holds(value.Type)) return true;
        if (++hops > MostHops) return false;
        if (value.IsWritten()) return Usages.Of(value) == Usage.Overwritten;
        var isReference = value.Type.IsReference();
        while (value.Parent is IConversionOperation conversion && conversion.KeepsValue()) value = conversion;
        return value.Parent switch
        {
            IExpressionStatementOperation => true,
            IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol: { IsUsing: false, IsRef: false } local } } =>
                Holds(local.Type) && OnlyRead(value, local),
            IIsPatternOperation test => OnlyRead(test.Pattern, Usages.Declared(test.Pattern)),
            IConditionalAccessOperation access when access.Operation == value => Usages.Placeholder(access) is { } receiver && OnlyRead(receiver),
            _ when isReference => Usages.Of(value) <= Usage.Read || GoesHome(value),
            IForEachLoopOperation loop => OnlyRead(loop, Usages.Declared(loop.LoopControlVariable)),
            IMemberReferenceOperation or IArrayElementReferenceOperation => OnlyRead(value.Parent),
            IInvocationOperation call => ItemOnlyRead(call),
            IArgumentOperation { Parent: IInvocationOperation call } when call.Receiver() == value => ItemOnlyRead(call),
            IArgumentOperation { Parent: IInvocationOperation { TargetMethod: { Name: "Clear", ContainingType.SpecialType: SpecialType.System_Array } } } => true,
            var parent => parent is ILockOperation or IBinaryOperation,
        };
    }

    private bool GoesHome(IOperation item) => home is not null && SymbolEqualityComparer.Default.Equals(home, item.Parent switch
    {
        ISimpleAssignmentOperation store => store.Target.Container(),
        IArgumentOperation { Parent: { } call } => call.Receiver().Container(),
        _ => null,
    });

    private bool ItemOnlyRead(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        var outputs = call.Arguments.Where(argument => argument.Parameter?.RefKind == RefKind.Out && Holds(argument.Parameter.Type)).ToList();
        if (!method.ContainingType.IsFramework()) return method.Name == "SendAsync" && method.ContainingType.IsAllocGen();
        return ApiTable.Of(method).Verb switch
        {
            Verb.Insert or Verb.Inspect or Verb.Drop => true,
            Verb.Take => outputs.Count == 0 && !Holds(call.Type),
            Verb.Peek => OnlyRead(call) && outputs.All(output =>
                output.Value is IDeclarationExpressionOperation or ILocalReferenceOperation or IDiscardOperation && OnlyRead(call, Usages.Declared(output.Value))),

            // A query or ForEach: its lambdas see the items.
            Verb.Use or Verb.Drain => method.Name != "CopyTo" && outputs.Count == 0 && (call.Type is null or { SpecialType: not SpecialType.None } || Holds(call.Type))
                && OnlyRead(call) && call.Arguments.All(argument => argument.Value.Type?.TypeKind != TypeKind.Delegate || LambdaOnlyReads(argument.Value)),
            _ => false,
        };
    }

    private bool LambdaOnlyReads(IOperation argument) =>
        argument is IDelegateCreationOperation { Target: IAnonymousFunctionOperation lambda } && OnlyRead(lambda, lambda.Symbol.Parameters);

    private bool OnlyRead(IOperation scope, IEnumerable<ISymbol> variables) => variables.All(variable => OnlyRead(scope, variable));

    private bool OnlyRead(IOperation scope, ISymbol variable) => !followed.Add(variable) || scope.MentionsOf(variable).All(OnlyRead);
}
