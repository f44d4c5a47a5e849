using System.Collections.Immutable;
using System.Diagnostics;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Dataflow;

/// <summary>Runs the instructions of one function along its paths, until no block sees a state that it has not seen.</summary>
internal sealed class Walker(Function function, Liveness liveness, IPathObserver observer, CancellationToken cancellation)
{
    // Far above what any written method takes. What was found before it runs out stays true.
    private const int MaxWork = 400_000;

    // Once a function has taken this much, only the paths that hold different resources are kept apart.
    private const int MaxExactWork = 8_000;

    private readonly List<JoinPoint>[] _joinPoints = Array.ConvertAll(function.Blocks, _ => new List<JoinPoint>(1));
    private readonly List<State> _states = [];
    private readonly Action<State, Resource> _dropped = observer.Dropped;
    private Resumption? _resumption;
    private Block _block = function.Blocks[0];
    private int _next;
    private int _work;

    /// <summary>How many steps the walk has taken. Unlike time, it is the same on every run.</summary>
    public int Work => _work;

    /// <summary>The states that have reached the start of a block.</summary>
    public IEnumerable<State> StatesAt(int block) => _joinPoints[block].SelectMany(joinPoint => joinPoint.States);

    /// <summary>Returns false if it gave up before every path was walked.</summary>
    public bool Walk()
    {
        Enter(new State(function.Objects, _states), 0, null);

        // Taking blocks in source order gathers the paths into a block before it runs.
        while (_next < _joinPoints.Length && _work < MaxWork)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_joinPoints[_next].Find(joinPoint => joinPoint.HasPending) is { } joinPoint) Run(function.Blocks[_next], joinPoint);
            else _next++;
        }

        return _work < MaxWork;
    }

    private void Run(Block block, JoinPoint joinPoint)
    {
        (_block, _resumption) = (block, joinPoint.Resumption);
        function.Objects.CurrentBlock = block.Source.Ordinal;
        _states.Clear();
        _states.AddRange(joinPoint.Take());
        foreach (State state in _states) state.InFlight = _resumption?.InFlight;
        foreach (Instruction instruction in block.Instructions)
        {
            _work += _states.Count;
            for (int i = 0, count = _states.Count; i < count; i++) instruction.Run(_states[i]);
            _states.RemoveAll(Leaves);
            if (_states.Count > 2 * JoinPoint.MaxStates) JoinWithinBlock();
        }

        foreach (State state in _states) Leave(state, block.Source);
    }

    private void JoinWithinBlock()
    {
        cancellation.ThrowIfCancellationRequested();
        var joinPoint = new JoinPoint(_resumption);
        foreach (State state in _states) joinPoint.Add(state, maxExactStates: 1);
        _states.Clear();
        _states.AddRange(joinPoint.Pending);
    }

    private bool Leaves(State state)
    {
        if (state.IsStopped || state.Raised is not { } thrown) return state.IsStopped;
        state.Raised = null;
        Throw(state, thrown);
        return true;
    }

    private void Throw(State state, Thrown thrown)
    {
        // An exception in a filter only makes the filter false.
        if (_resumption?.Region.Kind != ControlFlowRegionKind.Filter) Unwind(state, thrown, _block.Source.EnclosingRegion, _resumption);
    }

    private void Leave(State state, BasicBlock source)
    {
        if (source.Kind == BasicBlockKind.Exit)
        {
            observer.Returned(state);
        }
        else if (source.ConditionalSuccessor is not { } conditional)
        {
            Follow(state, source.FallThroughSuccessor, null);
        }
        else
        {
            bool jumpsOn = source.ConditionKind == ControlFlowConditionKind.WhenTrue;
            bool? condition = state[_block.Condition].Truth;
            if (condition != !jumpsOn) Follow(condition is null ? state.Clone() : state, conditional, jumpsOn);
            if (condition != jumpsOn) Follow(state, source.FallThroughSuccessor, !jumpsOn);
        }
    }

    private void Follow(State state, ControlFlowBranch? branch, bool? outcome)
    {
        if (branch is null) return;
        IOperation? last = branch.Source.BranchValue ?? branch.Source.Operations.LastOrDefault();
        if (_resumption is null && last is not (null or ICaughtExceptionOperation)) state.Trail = new(last.Syntax, outcome);

        if (branch.Destination is { } destination)
        {
            Jump(state, branch, destination);
        }
        else if (branch.Semantics == ControlFlowBranchSemantics.StructuredExceptionHandling && _resumption is not null)
        {
            Resume(state, _resumption);
        }
        else if (_block.Thrown is { } thrown)
        {
            Throw(state, thrown);
        }
    }

    private void Jump(State state, ControlFlowBranch branch, BasicBlock destination)
    {
        ImmutableArray<ControlFlowRegion> regions = branch.FinallyRegions;
        if (!regions.IsEmpty)
        {
            Enter(state, regions[0].FirstBlockOrdinal, new(regions[0], _resumption, null, destination, regions[regions.Length - 1]));
            return;
        }

        bool leavesFilter =
            _resumption?.Region is { Kind: ControlFlowRegionKind.Filter } filter && destination.Ordinal > filter.LastBlockOrdinal;
        Arrive(state, destination.Ordinal, leavesFilter ? _resumption!.Outer : _resumption);
    }

    private void Arrive(State state, int ordinal, Resumption? then)
    {
        int from = _block.Source.Ordinal;
        if (ordinal <= from)
        {
            // A loop that tests a field expects some other code to change it.
            state.Bindings.RemoveAll(binding => binding.Slot?.TestedIn.Exists(block => ordinal <= block && block <= from) == true);
            state.ForgetTestedFlags(sinceBlock: ordinal);
            state.ForgetAssignedFlags();
            observer.Looped(state);
        }

        Enter(state, ordinal, then);
    }

    private void Resume(State state, Resumption finished)
    {
        ControlFlowRegion around = finished.Region.EnclosingRegion!;
        if (finished.Thrown is { } thrown)
        {
            bool isHandled = finished.Region.Kind != ControlFlowRegionKind.Finally && Offer(state, thrown, around, finished.Outer);
            if (!isHandled) Unwind(state, thrown, around, finished.Outer);
        }
        else if (finished.Region == finished.LastFinally)
        {
            Arrive(state, finished.Destination!.Ordinal, finished.Outer);
        }
        else
        {
            ControlFlowRegion region = ExceptionEdges.NextFinally(finished.Region);
            Enter(state, region.FirstBlockOrdinal, finished with { Region = region });
        }
    }

    private void Unwind(State state, Thrown thrown, ControlFlowRegion? from, Resumption? outer)
    {
        for (ControlFlowRegion? region = from; region is not null; region = region.Outer())
        {
            if (region.Kind == ControlFlowRegionKind.Finally) outer = outer?.Outer;
            if (region.Kind == ControlFlowRegionKind.Try && Offer(state, thrown, region, outer)) return;
        }

        observer.Threw(state, thrown);
    }

    // Offers an exception to the handlers that follow a try block or a declined clause. Returns whether it can get no further by itself.
    private bool Offer(State state, Thrown thrown, ControlFlowRegion after, Resumption? outer)
    {
        ImmutableArray<ControlFlowRegion> handlers = after.EnclosingRegion!.NestedRegions;
        for (int i = handlers.IndexOf(after) + 1; i < handlers.Length; i++)
        {
            ControlFlowRegion handler = handlers[i];
            if (handler.Kind == ControlFlowRegionKind.Finally)
            {
                // No catch clause inside can see it any more, and those outside decide for themselves.
                Enter(state, handler.FirstBlockOrdinal, new(handler, outer, thrown));
                return true;
            }

            bool? catches = ExceptionEdges.Catches(handler, thrown);
            if (catches == false) continue;
            bool isFiltered = handler.Kind == ControlFlowRegionKind.FilterAndHandler;
            Enter(state.Clone(), handler.FirstBlockOrdinal, isFiltered ? new(handler.NestedRegions[0], outer, thrown) : outer);
            if (catches == true) return true;
        }

        return false;
    }

    private void Enter(State state, int ordinal, Resumption? then)
    {
        Debug.Assert(state is { IsStopped: false, Raised: null }, "Only a path that goes on can enter a block.");
        _work += 1 + (state.Resources.Count / 4);
        JoinPoint? joinPoint = _joinPoints[ordinal].Find(known => known.Resumption == then);
        if (joinPoint is null) _joinPoints[ordinal].Add(joinPoint = new(then));

        // A variable that is never read again still holds what it owns until its scope ends, which is the place to report.
        // When paths are about to be joined, that report cannot wait.
        state.InFlight = then?.InFlight;
        if (joinPoint.IsFull)
        {
            foreach (State waiting in joinPoint.Pending) Sweep(waiting, ordinal, waitsForScope: false);
        }

        Sweep(state, ordinal, waitsForScope: !joinPoint.IsFull);
        joinPoint.Add(state, _work < MaxExactWork ? JoinPoint.MaxExactStates : 1);
        _next = Math.Min(_next, ordinal);
    }

    private void Sweep(State state, int ordinal, bool waitsForScope)
    {
        for (int i = 0; i < state.Bindings.Count && state.Bindings[i] is { Slot: { } slot } binding; i++)
        {
            if (liveness.IsLive(slot, ordinal) || (Lingers(state, slot, ordinal, waitsForScope) && Owns(state, binding.Value))) continue;
            state.Bindings.RemoveAt(i--);
        }

        state.Collect(_dropped);
    }

    // While an exception is in flight it is not yet known whether it will be caught, and so what kind of leak that would be.
    private static bool Lingers(State state, Slot slot, int ordinal, bool waitsForScope) => slot.Index > 0
        && (state.InFlight is not null || (waitsForScope && slot.IsVariable && slot.Scope.First <= ordinal && ordinal <= slot.Scope.Last));

    private static bool Owns(State state, Value value) => value.Kind == ValueKind.Object && state.OwnedIn(value) is not null;
}
