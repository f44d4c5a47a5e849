using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Inference;

/// <summary>A method, accessor or initializer, with its code and the members whose summaries it needs.</summary>
internal sealed class Member
{
    private readonly SummaryProvider _summaries;
    private readonly bool _touchesBuffers;
    private ControlFlowGraph? _graph;

    public Member(ISymbol symbol, IOperation code, bool touchesBuffers, SummaryProvider summaries)
    {
        (Symbol, Code, _touchesBuffers, _summaries) = (symbol, code, touchesBuffers, summaries);
        Operations = [.. code.Descendants()];
        Variables = new(Operations);
        foreach (IOperation operation in Operations) AddCallees(operation);
    }

    public ISymbol Symbol { get; }

    public IOperation Code { get; }

    /// <summary>All that are in its code, parents first.</summary>
    public List<IOperation> Operations { get; }

    public Variables Variables { get; }

    /// <summary>
    /// The callees that may be given, or give back, something that is tracked. The others are judged by their signatures.
    /// </summary>
    public HashSet<ISymbol> Callees { get; } = new(SymbolEqualityComparer.Default);

    private KnownTypes Types => _summaries.Types;

    /// <summary>Null for code that has none. A member of a cycle is analyzed several times, on one graph.</summary>
    public ControlFlowGraph? Graph(CancellationToken cancellation) => _graph ??= Code switch
    {
        { Parent: not null } or { SemanticModel: null } => null,
        IMethodBodyOperation method => ControlFlowGraph.Create(method, cancellation),
        IConstructorBodyOperation constructor => ControlFlowGraph.Create(constructor, cancellation),
        IBlockOperation block => ControlFlowGraph.Create(block, cancellation),
        IFieldInitializerOperation field => ControlFlowGraph.Create(field, cancellation),
        IPropertyInitializerOperation property => ControlFlowGraph.Create(property, cancellation),
        _ => null,
    };

    // Whether it really always throws is for its summary to say.
    private static bool MayAlwaysThrow(IMethodSymbol callee) => callee.Declaration() is BaseMethodDeclarationSyntax method
        && ((SyntaxNode?)method.ExpressionBody?.Expression ?? method.Body?.Statements.LastOrDefault()) switch
        {
            ThrowStatementSyntax or ThrowExpressionSyntax => true,
            InvocationExpressionSyntax => callee is { IsStatic: true, ReturnsVoid: true },
            ExpressionStatementSyntax { Expression: InvocationExpressionSyntax } => callee.IsStatic && method.Body!.Statements.Count <= 2,
            _ => false,
        };

    private void AddCallees(IOperation operation)
    {
        switch (operation)
        {
            case IInvocationOperation { TargetMethod.MethodKind: MethodKind.Constructor } chained:
                AddConstructor(chained.TargetMethod, chained);
                break;
            case IInvocationOperation call:
                ITypeSymbol? receiver = call.Instance?.Unconverted().Type;
                Add(call.TargetMethod.Dispatched(receiver), call);
                if (call.TargetMethod.Name is "Dispose" or "DisposeAsync" or "Close") AddOverrideOfDispose(receiver);
                break;
            case IObjectCreationOperation { Constructor: { } constructor }:
                AddConstructor(constructor, operation);
                break;
            case IPropertyReferenceOperation access:
                Add(
                    access.Parent is ISimpleAssignmentOperation assignment && assignment.Target == access
                        ? null
                        : access.Property.GetMethod,
                    access);
                Add(access.IsWritten() ? access.Property.SetMethod : null, access);
                break;
            case IConversionOperation conversion:
                Add(conversion.OperatorMethod, conversion);
                break;
            case IUsingOperation or IUsingDeclarationOperation:
                foreach (IOperation resource in operation.ChildOperations.First().DescendantsAndSelf())
                {
                    ITypeSymbol? disposed = (resource as IVariableDeclaratorOperation)?.Symbol.Type ?? resource.Type;
                    if (Types.IsReference(disposed)) continue;
                    AddImplicit(disposed, "Dispose", "DisposeAsync");
                    AddOverrideOfDispose(disposed);
                }

                break;
            case IForEachLoopOperation loop when loop.Collection.Unconverted().Type is { } collection:
                AddImplicit(collection, "GetEnumerator");
                foreach (IMethodSymbol start in collection.GetMembers("GetEnumerator").OfType<IMethodSymbol>())
                {
                    AddImplicit(start.ReturnType, "MoveNext", "get_Current", "Dispose");
                }
                break;
        }
    }

    private void Add(IMethodSymbol? callee, IOperation call)
    {
        if (callee is null || callee.MethodKind == MethodKind.LocalFunction || !Types.IsInSource(callee)) return;
        if (IsWorthInferring(callee, call) && _summaries.CanInfer(callee)) Callees.Add(callee.Definition());
    }

    private void AddConstructor(IMethodSymbol constructor, IOperation call)
    {
        if (!ConstructorLowering.IsFollowed(constructor, Types)
            || !(Types.HoldsBuffers(constructor.ContainingType) || HasTrackedArgument(call)))
        {
            return;
        }

        if (ConstructorLowering.HasCode(constructor) && _summaries.CanInfer(constructor)) Callees.Add(constructor.Definition());
        Callees.UnionWith(ConstructorLowering.InitializersOf(constructor)
            .Where(member => KnownTypes.TypeOf(member) is { } type && (Types.HoldsBuffersOrViews(type) || type.IsBox() || type.IsFlag())));
    }

    private void AddOverrideOfDispose(ITypeSymbol? type)
    {
        if (Types.HoldsBuffers(type) && type.OverrideOfDispose() is { } dispose && _summaries.CanInfer(dispose))
        {
            Callees.Add(dispose.Definition());
        }
    }

    // The calls that the compiler makes for `using` and `foreach` are not among the operations.
    private void AddImplicit(ITypeSymbol? type, params string[] names)
    {
        if (!Types.HoldsBuffersOrViews(type)) return;
        for (type = type.WithoutNullable(); type is not null && Types.IsInSource(type); type = type.BaseType)
        {
            IEnumerable<IMethodSymbol> methods = type.GetMembers()
                .OfType<IMethodSymbol>()
                .Where(method => method.Parameters.IsEmpty && names.Any(name => method.Name.EndsWith(name, StringComparison.Ordinal)));
            Callees.UnionWith(methods.Where(_summaries.CanInfer).Select(method => method.Definition()));
        }
    }

    private bool IsWorthInferring(IMethodSymbol callee, IOperation call) =>
        PassesTrackedValue(callee, call) || HasTrackedReceiver(callee) || MemberScan.LendsViews(callee, Types)
        || (Types.ChecksArrayPool && PoolMentions.AreIn(callee.Definition()))
        || (_touchesBuffers && IsHelper(callee)) || MayAlwaysThrow(callee.Definition());

    private bool PassesTrackedValue(IMethodSymbol callee, IOperation call) =>
        HasTrackedArgument(call) || Types.HoldsBuffers(callee.ReturnType)
        || (callee.MethodKind == MethodKind.PropertySet && Types.HoldsBuffersOrViews(call.Type));

    private bool HasTrackedReceiver(IMethodSymbol callee)
    {
        if (callee.IsStatic || !Types.HoldsBuffersOrViews(callee.ContainingType)) return false;

        // A ref struct that only has views can keep none. It matters where it gives one back.
        bool onlyViews = callee.ContainingType.IsRefLikeType && !Types.HoldsBuffers(callee.ContainingType);
        return !onlyViews || Types.HoldsBuffersOrViews(callee.ReturnType);
    }

    // One step from code that handles buffers, helpers are read too: they set its flags, and take its streams and delegates.
    private bool IsHelper(IMethodSymbol callee) =>
        callee.ContainingType.OriginalDefinition.Is(Symbol.ContainingType)
        || callee.Parameters.Any(parameter => parameter.Type is { Name: "Stream" } or { TypeKind: TypeKind.Delegate });

    // A span can come back in a result, but nothing can keep it.
    private bool HasTrackedArgument(IOperation call) => call.ChildOperations.Any(operand =>
        ((operand as IArgumentOperation)?.Value ?? (call is IConversionOperation ? operand : null)) is { } value
        && (Types.HoldsBuffersOrViews(value.Unconverted().Type) || Types.HoldsBuffersOrViews(value.Type))
        && (value.Type is not { Name: "Span" or "ReadOnlySpan" } || Types.HoldsBuffers(value.Type) || CanHoldSpan(call)));

    private static bool CanHoldSpan(IOperation call) =>
        call.Type is { IsRefLikeType: true } || call.ReturnsByRef() || call.Receiver()?.Type is { IsRefLikeType: true }
        || call.ChildOperations.Any(operand =>
            operand is IArgumentOperation { Parameter: { RefKind: RefKind.Ref or RefKind.Out, Type.IsRefLikeType: true } });
}
