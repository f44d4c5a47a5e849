namespace AllocGen.Analyzers.Lowering;

/// <summary>What the graphs of one member do not show: how its variables are assigned, tested and captured, in any order.</summary>
internal sealed class Variables
{
    private readonly Dictionary<ISymbol, Facts> _facts = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, IOperation> _closures = new(SymbolEqualityComparer.Default);

    public Variables(List<IOperation> operations)
    {
        foreach (IOperation operation in operations)
        {
            if (ClosureOf(operation) is { } closure)
            {
                _closures[closure] = operation;
            }
            else if (operation is IVariableDeclaratorOperation { Initializer.Value: { } value } declarator)
            {
                Assign(Of(declarator.Symbol), value);
            }
            else if (operation is IInvocationOperation { TargetMethod.Name: "Return" })
            {
                MayReturnArrays = true;
            }
            else if (operation is not IMemberReferenceOperation { Instance: not (null or IInstanceReferenceOperation) }
                && operation.Named() is { } symbol)
            {
                Note(operation, symbol);
            }
        }
    }

    /// <summary>Whether it matters in this member that an array was not rented.</summary>
    public bool MayReturnArrays { get; }

    /// <summary>The facts about a local, a parameter, or a member of <see langword="this"/>.</summary>
    public Facts Of(ISymbol symbol) =>
        _facts.TryGetValue(symbol, out Facts? facts) ? facts : _facts[symbol] = new() { Writes = symbol is ILocalSymbol ? 0 : 1 };

    /// <summary>The variables from outside that running a closure can reach, in it and in the local functions that it names.</summary>
    public IEnumerable<IOperation> MentionsIn(IMethodSymbol closure)
    {
        var visited = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<IMethodSymbol>();
        for (pending.Push(closure); pending.Count > 0;)
        {
            IMethodSymbol next = pending.Pop().OriginalDefinition;
            if (!visited.Add(next) || !_closures.TryGetValue(next, out IOperation? code)) continue;
            foreach (IOperation operation in code.Descendants())
            {
                if (operation is ILocalReferenceOperation or IParameterReferenceOperation) yield return operation;
                else if (operation is IInvocationOperation call) pending.Push(call.TargetMethod);
                else if (operation is IMethodReferenceOperation reference) pending.Push(reference.Method);
            }
        }
    }

    private static void Assign(Facts facts, IOperation? value)
    {
        facts.Writes++;
        facts.Definitions.Add(value);
    }

    private static bool IsCaptured(IOperation? mention, ISymbol variable)
    {
        while (mention is not null && ClosureOf(mention) is null) mention = mention.Parent;
        return mention is not null && !ClosureOf(mention).Is(variable.ContainingSymbol);
    }

    private static bool IsTested(IOperation mention)
    {
        for (IOperation part = mention; part.Parent is { } whole and not (IArgumentOperation or IBlockOperation); part = whole)
        {
            if (whole is IBinaryOperation { Type.SpecialType: SpecialType.System_Boolean } or IIsPatternOperation) return true;
            if (whole is IConditionalOperation or ILoopOperation or ISwitchOperation or ISwitchExpressionOperation)
            {
                return part.Type.IsFlag() || part.Type.IsInteger();
            }

            if (whole.Syntax.Span.Length > 500) break;
        }

        return false;
    }

    private static IMethodSymbol? ClosureOf(IOperation operation) =>
        (operation as IAnonymousFunctionOperation)?.Symbol ?? (operation as ILocalFunctionOperation)?.Symbol;

    private void Note(IOperation mention, ISymbol symbol)
    {
        Facts facts = Of(symbol);
        IOperation? parent = mention.Parent is IDeclarationExpressionOperation declaration ? declaration.Parent : mention.Parent;
        bool isWritten = mention.IsWritten();
        if (isWritten)
        {
            Assign(facts, parent is IArgumentOperation argument ? argument.Parent : (parent as ISimpleAssignmentOperation)?.Value);
        }

        if (isWritten && parent is ICompoundAssignmentOperation or IIncrementOrDecrementOperation) facts.Writes++;
        if (IsTested(mention)) facts.Tests++;
        facts.IsMutated |= parent?.Receiver() == mention
            && (parent is IInvocationOperation { Parent: IExpressionStatementOperation } || parent.IsWritten());
        if (symbol is not (ILocalSymbol or IParameterSymbol)) return;

        facts.IsMutated |= symbol is ILocalSymbol { Type.IsReferenceType: true }
            && parent is IArgumentOperation { Parent.Parent: IExpressionStatementOperation };
        bool isAliased = (parent is IAddressOfOperation && mention.Type?.IsUnmanagedType == true)
            || parent is IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol.IsRef: true } }
            || (parent is ISimpleAssignmentOperation { IsRef: true } assignment && assignment.Value == mention);
        facts.IsShared |= isAliased || (isWritten && IsCaptured(mention, symbol));
    }

    internal sealed class Facts
    {
        /// <summary>How many places give it a value.</summary>
        public int Writes { get; set; }

        /// <summary>For each of those, the value or the call that gives it. Null where it is neither.</summary>
        public List<IOperation?> Definitions { get; } = [];

        /// <summary>The last of them. It means something only if there is one write.</summary>
        public IOperation? Definition => Definitions.LastOrDefault();

        /// <summary>How many conditions name it.</summary>
        public int Tests { get; set; }

        /// <summary>Whether the object in it is changed, by a call or by a store.</summary>
        public bool IsMutated { get; set; }

        /// <summary>Whether it can change behind its function's back: in a closure, or through a reference to it.</summary>
        public bool IsShared { get; set; }
    }
}
