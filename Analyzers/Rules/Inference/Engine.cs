using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace AllocGen.Analyzers.Inference;

/// <summary>
/// Analyzes the members of one compilation on demand, each after its callees, and keeps the results for all the analyzers.
/// </summary>
internal sealed class Engine
{
    // How often the members of a cycle are analyzed, on average, before it counts as one that does not settle.
    private const int MaxRunsPerMember = 4;

    // The same for the steps of its walks. The core of a large library can be one cycle of hundreds of big methods.
    private const int MaxWorkPerCycle = 100_000;

    private static readonly ConditionalWeakTable<Compilation, Engine?[]> s_byCompilation = new();

    private readonly ConcurrentDictionary<ISymbol, MemberResult> _results = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<ISymbol, object> _cycles = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<SyntaxTree, SemanticModel> _models = new();

    private Engine(Compilation compilation, bool checksArrayPool) => Summaries = new(new(compilation, checksArrayPool));

    public SummaryProvider Summaries { get; }

    public KnownTypes Types => Summaries.Types;

    /// <summary>Returns null for a compilation that can have nothing to track.</summary>
    public static Engine? For(Compilation compilation, AnalyzerOptions options)
    {
        bool checksArrayPool = options.AnalyzerConfigOptionsProvider.GlobalOptions.TryGetValue(
            "build_property.AllocGenCheckArrayPool", out string? setting)
            && string.Equals(setting.Trim(), "true", StringComparison.OrdinalIgnoreCase) && PoolMentions.AreIn(compilation);
        if (!checksArrayPool && compilation.GetTypesByMetadataName("AllocGen.BufferRef").IsEmpty) return null;
        Engine?[] engines = s_byCompilation.GetValue(compilation, _ => new Engine?[2]);
        return LazyInitializer.EnsureInitialized(ref engines[checksArrayPool ? 1 : 0], () => new(compilation, checksArrayPool));
    }

    [SuppressMessage(
        "MicrosoftCodeAnalysisCorrectness", "RS1030", Justification = "A callee, or a mention of a field, may be in another file.")]
    public SemanticModel ModelOf(SyntaxTree tree) => _models.GetOrAdd(tree, key => Types.Compilation.GetSemanticModel(key));

    /// <summary>The result for a method, or for the initializer of a field or property.</summary>
    /// <param name="symbol">The member.</param>
    /// <param name="code">Its operations, if the caller has them at hand, and has found that they touch buffers.</param>
    /// <param name="cancellation">Stops the work. Nothing partial is kept.</param>
    public MemberResult Analyze(ISymbol symbol, IOperation? code, CancellationToken cancellation)
    {
        symbol = (symbol as IMethodSymbol)?.Definition() ?? symbol;
        if (_results.TryGetValue(symbol, out MemberResult? known)) return known;
        CallGraph.VisitCycles(
            symbol,
            member => _results.ContainsKey(member) ? null : Load(member, member.Is(symbol) ? code : null, cancellation),
            cycle => Analyze(cycle, cancellation));
        return _results[symbol];
    }

    /// <summary>A member's lowered form, the states at each of its blocks, and its summary, for debugging.</summary>
    public string Print(ISymbol symbol, CancellationToken cancellation)
    {
        Analyze(symbol, null, cancellation);
        var text = new StringBuilder();
        if (Load(symbol, null, cancellation) is { } member)
        {
            MemberAnalysis.Run(member, Summaries, callee => SummaryOf(callee, member, null), text, cancellation);
        }

        return text.ToString();
    }

    private Member? Load(ISymbol symbol, IOperation? code, CancellationToken cancellation)
    {
        if (code is not null) return new(symbol, code, touchesBuffers: true, Summaries);
        code = CodeOf(symbol, cancellation);
        if (code is not null && MemberScan.Of(code, symbol, Types) is { IsTooDeep: false } scan)
        {
            return new(symbol, code, scan.TouchesBuffers, Summaries);
        }

        _results.TryAdd(symbol, MemberResult.Unknown(symbol));
        return null;
    }

    private IOperation? CodeOf(ISymbol symbol, CancellationToken cancellation)
    {
        SyntaxNode? code = symbol.Declaration() switch
        {
            VariableDeclaratorSyntax field => field.Initializer,
            PropertyDeclarationSyntax property => property.Initializer,
            { } declaration => declaration,
            null => null,
        };
        return code is null || !Types.Compilation.ContainsSyntaxTree(code.SyntaxTree)
            ? null
            : ModelOf(code.SyntaxTree).GetOperation(code, cancellation)?.Root();
    }

    private MethodSummary? SummaryOf(ISymbol callee, Member caller, Dictionary<ISymbol, MethodSummary>? assumed) =>
        !caller.Callees.Contains(callee) ? null
        : assumed is not null && assumed.TryGetValue(callee, out MethodSummary? summary) ? summary
        : _results[callee].Summary;

    private void Analyze(List<Member> cycle, CancellationToken cancellation)
    {
        if (cycle is [{ } only] && !only.Callees.Contains(only.Symbol))
        {
            if (!_results.ContainsKey(only.Symbol)) _results.TryAdd(only.Symbol, Run(only, null, cancellation));
            return;
        }

        // A cycle is costly, so a second thread that needs it waits for the first.
        lock (_cycles.GetOrAdd(cycle[0].Symbol, _ => new()))
        {
            if (cycle.TrueForAll(member => _results.ContainsKey(member.Symbol))) return;
            Dictionary<ISymbol, MethodSummary> tangled = Assume(cycle, member => SummaryProvider.Tangled(member.Symbol as IMethodSymbol));
            Dictionary<Member, MemberResult> results =
                Settle(cycle, cancellation) ?? cycle.ToDictionary(member => member, member => Run(member, tangled, cancellation));
            foreach (Member member in cycle) _results.TryAdd(member.Symbol, results[member]);
        }
    }

    // Recursive members start as if their calls never returned. Each is analyzed again whenever the summary of a callee has changed.
    private Dictionary<Member, MemberResult>? Settle(List<Member> cycle, CancellationToken cancellation)
    {
        Dictionary<ISymbol, MethodSummary> assumed = Assume(cycle, _ => MethodSummary.NeverEnds);
        ILookup<ISymbol, Member> callers = cycle.SelectMany(member => member.Callees, (member, callee) => (member, callee))
            .ToLookup(call => call.callee, call => call.member, SymbolEqualityComparer.Default);
        var results = new Dictionary<Member, MemberResult>();
        var pending = new Queue<Member>(cycle);
        var isPending = new HashSet<Member>(cycle);
        for (int runs = 0, work = 0; pending.Count > 0; runs++)
        {
            if (runs == MaxRunsPerMember * cycle.Count || work > MaxWorkPerCycle) return null;
            Member member = pending.Dequeue();
            isPending.Remove(member);
            MethodSummary summary = (results[member] = Run(member, assumed, cancellation)).Summary;
            work += results[member].Work;
            if (summary.ToString() == assumed[member.Symbol].ToString()) continue;
            assumed[member.Symbol] = summary;
            foreach (Member caller in callers[member.Symbol].Where(isPending.Add)) pending.Enqueue(caller);
        }

        return assumed.Values.Any(summary => summary.Outcomes.Any(outcome => outcome.Returns)) ? results : null;
    }

    private static Dictionary<ISymbol, MethodSummary> Assume(List<Member> cycle, Func<Member, MethodSummary> summary) =>
        cycle.ToDictionary(member => member.Symbol, summary, SymbolEqualityComparer.Default);

    private MemberResult Run(Member member, Dictionary<ISymbol, MethodSummary>? assumed, CancellationToken cancellation) =>
        MemberAnalysis.Run(member, Summaries, callee => SummaryOf(callee, member, assumed), null, cancellation);
}
