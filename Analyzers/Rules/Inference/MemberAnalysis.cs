using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Inference;

/// <summary>All that the engine found in one member.</summary>
/// <param name="Summary">What a call of it does.</param>
/// <param name="Reports">The mistakes in it.</param>
/// <param name="Fields">What it does with fields. Null if some of it was not analyzed.</param>
/// <param name="Endings">Where it ends the things that it is given.</param>
internal sealed record MemberResult(
    MethodSummary Summary, IReadOnlyList<Report> Reports, IReadOnlyDictionary<ISymbol, FieldUse>? Fields,
    IReadOnlyDictionary<AccessPath, ProgramPoint> Endings)
{
    /// <summary>Whether it may end or pass on an item that stays in its collection.</summary>
    public bool SettlesItems { get; init; } = true;

    /// <summary>How many steps its walks took.</summary>
    public int Work { get; init; }

    public static MemberResult Unknown(ISymbol member) =>
        new(SummaryProvider.Tangled(member as IMethodSymbol), [], null, new Dictionary<AccessPath, ProgramPoint>());
}

/// <summary>Lowers and walks one member, and the lambdas and local functions in it.</summary>
internal sealed class MemberAnalysis : ISummarySource
{
    private readonly MemberContext _context;
    private readonly Func<ISymbol, MethodSummary?> _callees;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<IMethodSymbol, MethodSummary> _closures = new(SymbolEqualityComparer.Default);
    private readonly List<Report> _reports = [];
    private readonly Dictionary<AccessPath, ProgramPoint> _endings = [];
    private Dictionary<ISymbol, FieldUse>? _fields = new(SymbolEqualityComparer.Default);
    private bool _settlesItems;
    private int _work;
    private StringBuilder? _printed;

    private MemberAnalysis(Member member, SummaryProvider summaries, Func<ISymbol, MethodSummary?> callees, CancellationToken cancellation)
    {
        _context = new(member.Symbol, summaries, this, member.Variables);
        (_callees, _cancellation) = (callees, cancellation);
    }

    /// <summary>Analyzes a member, and appends its lowered form and states to <paramref name="printed"/> if there is one.</summary>
    public static MemberResult Run(
        Member member, SummaryProvider summaries, Func<ISymbol, MethodSummary?> callees, StringBuilder? printed,
        CancellationToken cancellation)
    {
        try
        {
            if (member.Graph(cancellation) is not { } graph) return MemberResult.Unknown(member.Symbol);
            var analysis = new MemberAnalysis(member, summaries, callees, cancellation) { _printed = printed };
            MethodSummary summary = analysis.Analyze(graph, member.Symbol as IMethodSymbol);
            analysis._reports.RemoveAll(report => IsInExpectedFailure(report, member, summaries.Types.Compilation));
            return new(summary, analysis._reports, analysis._fields, analysis._endings)
            {
                SettlesItems = analysis._settlesItems,
                Work = analysis._work,
            };
        }
        catch (InsufficientExecutionStackException)
        {
            // Code that is too deep to follow gets no reports.
            return MemberResult.Unknown(member.Symbol);
        }
    }

    public MethodSummary? Of(ISymbol member) => _callees(member);

    public MethodSummary OfLambda(ControlFlowGraph outer, IFlowAnonymousFunctionOperation lambda) =>
        OfClosure(lambda.Symbol, () => outer.GetAnonymousFunctionControlFlowGraphInScope(lambda, _cancellation));

    public MethodSummary OfLocalFunction(ControlFlowGraph outer, IMethodSymbol function)
    {
        ControlFlowGraph? declaring = outer;
        while (declaring is not null && !declaring.LocalFunctions.Contains(function, SymbolEqualityComparer.Default))
        {
            declaring = declaring.Parent;
        }

        return declaring is null
            ? SummaryProvider.Tangled(function)
            : OfClosure(function, () => declaring.GetLocalFunctionControlFlowGraph(function, _cancellation));
    }

    private static bool IsInExpectedFailure(Report report, Member member, Compilation compilation) => member.Operations.Exists(operation =>
        ExpectedFailures.IsExpectedToThrow(operation, compilation)
        && operation.Syntax.Span.Contains(report.Diagnostic.Location.SourceSpan));

    // A closure that calls itself finds this placeholder, and so knows nothing of that call.
    private MethodSummary OfClosure(IMethodSymbol closure, Func<ControlFlowGraph> graph)
    {
        if (_closures.TryGetValue(closure, out MethodSummary? known)) return known;
        _closures[closure] = SummaryProvider.Tangled(closure);
        return _closures[closure] = Analyze(graph(), closure);
    }

    private MethodSummary Analyze(ControlFlowGraph graph, IMethodSymbol? method)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var builder = new FunctionBuilder(graph, method, _context);
        var lowering = new FunctionLowering(builder);
        bool isComplete = Walk(lowering.Lower(_cancellation), builder);
        _reports.AddRange(builder.Checkers.Findings.Reports());
        foreach (IMethodSymbol local in graph.LocalFunctions) OfLocalFunction(graph, local);

        List<(State State, Thrown? Thrown)> exits = builder.Checkers.Signature.Exits;
        bool isIterator = graph.Blocks.Any(block => block.Operations.Any(operation => operation.Kind == OperationKind.YieldReturn));
        MethodSummary summary = isComplete ? SummaryBuilder.Build(builder, lowering, isIterator) : SummaryProvider.Tangled(method);
        if (isComplete) Record(builder, exits, isOutermost: graph.Parent is null);
        else _fields = null;
        _printed?.AppendLine($"summary of {method?.Name}").AppendLine(summary.ToString());
        return summary;
    }

    // The first walk shows which doubtful tests are reached by paths that disagree. Only if there are any is a second one needed.
    private bool Walk(Function function, FunctionBuilder builder)
    {
        var liveness = new Liveness(function, _cancellation);
        var walker = new Walker(function, liveness, builder.Checkers.Signature, _cancellation);
        bool isComplete = walker.Walk();
        if (builder.Doubts.Tests.FindAll(test => test.FindDisputes()).Count > 0)
        {
            builder.Checkers.Findings.Clear();
            builder.Checkers.Signature.Exits.Clear();
            walker = new(function, liveness, builder.Checkers.Signature, _cancellation);
            isComplete = walker.Walk();
        }

        _work += walker.Work;
        _printed?.Append(Printer.Print(function, walker));
        return isComplete;
    }

    private void Record(FunctionBuilder builder, List<(State State, Thrown? Thrown)> exits, bool isOutermost)
    {
        _settlesItems |= builder.Objects.All.Any(known => known.History.Has(Events.ItemsEnded | Events.ItemsLeft));
        foreach (KeyValuePair<ISymbol, FieldUse> use in builder.Checkers.Fields.Uses())
        {
            if (_fields is not null)
            {
                _fields[use.Key] = _fields.TryGetValue(use.Key, out FieldUse before) ? before.And(use.Value) : use.Value;
            }
        }

        foreach (Resource ended in exits.Where(_ => isOutermost)
            .SelectMany(exit => exit.State.Resources)
            .Where(resource => resource.HasEnded))
        {
            if (builder.Objects[ended.Id].Path is { } input && ended.Change is { } point) _endings[input] = point;
        }
    }
}
