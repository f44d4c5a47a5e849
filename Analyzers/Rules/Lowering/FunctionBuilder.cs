using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>What is the same for all the functions of one member.</summary>
internal sealed record MemberContext(ISymbol Owner, SummaryProvider Summaries, ISummarySource Inferred, Variables Variables);

/// <summary>
/// Collects the instructions of one function, for the classes that each lower one kind of construct.
/// Every question about symbols is asked while lowering, once, so that walking a block again for another path costs little.
/// </summary>
internal sealed class FunctionBuilder
{
    private readonly Dictionary<CaptureId, IOperation?> _captured = [];
    private readonly List<(int First, int Last)> _loops = [];
    private int _points;

    public FunctionBuilder(ControlFlowGraph graph, IMethodSymbol? method, MemberContext member)
    {
        (Graph, Method, Member) = (graph, method, member);
        Slots = new(Types);
        Objects = new(At(graph.OriginalOperation.Syntax));
        Result = Slots.Pinned("result");
        This = Slots.Pinned("this");
        HasAwaited = Slots.Pinned("hasAwaited");
        HasGuessed = Slots.Pinned("hasGuessed");
        Checkers = new(graph.OriginalOperation.Syntax, method, Objects, Result, HasAwaited, HasGuessed);
        foreach (IFlowCaptureOperation capture in graph.Blocks.SelectMany(block => block.Operations).OfType<IFlowCaptureOperation>())
        {
            _captured[capture.Id] = _captured.ContainsKey(capture.Id) ? null : capture.Value;
        }

        foreach (ControlFlowBranch branch in graph.Blocks.SelectMany(block => block.Predecessors)
            .Where(branch => branch.Source.Ordinal >= branch.Destination!.Ordinal))
        {
            _loops.Add((
                branch.Destination!.Ordinal,
                branch.FinallyRegions.Select(region => region.LastBlockOrdinal).Append(branch.Source.Ordinal).Max()));
        }

        (Expressions, Places, Calls, Protocols) = (new(this), new(this), new(this), new(this));
        (Conditions, Patterns, Arithmetic, Closures) = (new(this), new(this), new(this), new(this));
        (Constructors, Doubts, WholeArrays) = (new(this), new(this), new(this));
    }

    public ControlFlowGraph Graph { get; }

    /// <summary>Null for an initializer.</summary>
    public IMethodSymbol? Method { get; }

    public MemberContext Member { get; }

    public KnownTypes Types => Member.Summaries.Types;

    public SlotTable Slots { get; }

    public ObjectTable Objects { get; }

    public CheckerSet Checkers { get; }

    public Slot Result { get; }

    public Slot This { get; }

    public Slot HasAwaited { get; }

    public Slot HasGuessed { get; }

    public Block Block { get; set; } = null!;

    public bool IsCleanup { get; set; }

    public bool IsInLoop => _loops.Exists(loop => loop.First <= Block.Source.Ordinal && Block.Source.Ordinal <= loop.Last);

    public ExpressionLowering Expressions { get; }

    public PlaceLowering Places { get; }

    public CallLowering Calls { get; }

    public ConstructorLowering Constructors { get; }

    public ProtocolLowering Protocols { get; }

    public ConditionLowering Conditions { get; }

    public PatternLowering Patterns { get; }

    public ArithmeticLowering Arithmetic { get; }

    public ClosureLowering Closures { get; }

    public DoubtLowering Doubts { get; }

    public WholeArrayLowering WholeArrays { get; }

    /// <summary>Looks through a flow capture that stands for one expression.</summary>
    public IOperation Resolve(IOperation operation)
    {
        while (operation is IFlowCaptureReferenceOperation reference
            && _captured.TryGetValue(reference.Id, out IOperation? value) && value is not null)
        {
            operation = value;
        }

        return operation;
    }

    /// <summary>The expression that a value comes from, behind any captures and conversions.</summary>
    public IOperation Source(IOperation operation)
    {
        while (Resolve(operation).Unconverted() is { } inner && inner != operation) operation = inner;
        return operation;
    }

    /// <summary>The slot of a local or parameter that holds its value itself, and that only this function changes.</summary>
    public Slot? OwnVariable(IOperation operation) => operation switch
    {
        ILocalReferenceOperation { Local.IsRef: true } => null,
        ILocalReferenceOperation or IParameterReferenceOperation => Slots.Variable(operation.Named()),
        _ => null,
    };

    public ExpressionKey NewKey() => new(Resolve, Slots);

    public StaticType TypeOf(ITypeSymbol? type) => StaticType.Of(type, Types);

    public ProgramPoint At(SyntaxNode syntax, SyntaxNode? subject = null, bool isInStorage = false, bool isInCallee = false) =>
        new(_points++, syntax, subject ?? syntax) { IsCleanup = IsCleanup, IsInStorage = isInStorage, IsInCallee = isInCallee };

    /// <summary>The point at which a value is passed, stored or returned.</summary>
    public ProgramPoint At(IOperation value, bool isInCallee = false)
    {
        IOperation source = Source(value);
        return new(_points++, value.Syntax, value.Syntax)
        {
            IsCleanup = IsCleanup,
            IsInCallee = isInCallee,
            IsInStorage = IsStorage(source),
            IsPlainView = value.Type is { Name: "Memory" or "ReadOnlyMemory" or "ReadOnlySequence" } or { IsRefLikeType: true }
                || source.ReturnsByRef(),
        };
    }

    public bool IsStorage(IOperation value) => Source(value) switch
    {
        IParameterReferenceOperation parameter => parameter.Parameter.ContainingSymbol.IsPrimaryConstructor(),
        IPropertyReferenceOperation { Instance: { } inner } access when Types.CategoryOf(inner.Type) == TypeCategory.Array
            || inner.Type.IsNullable() => IsStorage(inner),
        { } source => source is IMemberReferenceOperation or IArrayElementReferenceOperation,
    };

    /// <summary>Emits an instruction that has an effect and no value. One whose sources are all of no interest is left out.</summary>
    public void Do(string name, Action<State> run, params Slot[] sources)
    {
        if (sources.Length == 0 || Array.Exists(sources, source => source != Slot.None))
        {
            Block.Instructions.Add(new(name, Slot.None, sources, run));
        }
    }

    /// <summary>Emits an instruction that computes a new temporary.</summary>
    public Slot Compute(string name, Func<State, Value> compute, params Slot[] sources) =>
        Fork(name, (state, target) => state[target] = compute(state), sources);

    /// <summary>The same, for one that sets the temporary itself, as it must on each path that it forks.</summary>
    public Slot Fork(string name, Action<State, Slot> run, params Slot[] sources)
    {
        Slot target = Slots.Temporary();
        Block.Instructions.Add(new(name, target, sources, state => run(state, target)));
        return target;
    }

    public Slot Constant(Value value) => value.Kind == ValueKind.Unknown ? Slot.None : Compute($"const {value}", _ => value);

    public Slot Copy(Slot target, Slot source, ProgramPoint? point = null)
    {
        Block.Instructions.Add(new("copy", target, [source], state => state.Set(target, state[source], point)) { IsPure = true });
        return target;
    }

    public void Escape(Slot slot) => Do("escape", state => state.Escape(state[slot]), slot);

    /// <summary>Code that is not followed may take over the items of the collection.</summary>
    public void Drain(Slot collection) => Do("drain", state => state.Drain(state[collection], Events.ItemsLeft), collection);

    public void Use(Slot slot, ProgramPoint point) => Do("use", state => Checkers.Lifetime.Use(state, state[slot], point), slot);

    public Slot View(Slot slot) => slot == Slot.None ? slot : Compute("view", state => state[slot].View, slot);

    public void Forget(List<Slot> slots) =>
        Block.Instructions.Add(new("forget", Slot.None, [], state => Slots.Forget(state, slots)) { Forgets = slots });
}
