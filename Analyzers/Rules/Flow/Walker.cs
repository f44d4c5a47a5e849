using AllocGen.Analyzers.Reporting;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Flow;

/// <summary>Runs the steps of one function along its paths until no block sees a state that it has not seen. It knows no rule.</summary>
internal sealed class Walker(Function function, Findings findings, CancellationToken cancellation)
{
    // Far above what any written method takes. What was found before it runs out stays true.
    private const int MostWork = 3_000_000;

    private readonly Liveness liveness = new(function, cancellation);
    private readonly List<Junction>[] junctions = Array.ConvertAll(function.Blocks, _ => new List<Junction>(1));
    private List<State> states = [];
    private Resumption? resumption;
    private Block block = function.Blocks[0];
    private int next;
    private int work;

    public Findings Findings => findings;

    /// <summary>The exception for which a finally block or filter is being run.</summary>
    public Thrown? InFlight => resumption?.InFlight;

    public void Walk()
    {
        Enter(new State(), 0, null);

        // Taking blocks in source order gathers the paths into a block before it runs.
        while (next < junctions.Length && work < MostWork)
        {
            cancellation.ThrowIfCancellationRequested();
            if (junctions[next].Find(junction => junction.HasPending) is { } junction) Run(function.Blocks[next], junction);
            else next++;
        }
    }

    /// <summary>Splits the path. The copy goes on from the next step.</summary>
    public State Fork(State state)
    {
        var copy = state.Clone();
        states.Add(copy);
        return copy;
    }

    /// <summary>Sends a state, which the caller gives up, to whatever handles an exception thrown here.</summary>
    public void Throw(State state, Thrown thrown)
    {
        // An exception in a filter only makes the filter false.
        if (resumption?.Region.Kind != ControlFlowRegionKind.Filter) Unwind(state, thrown, block.Source.EnclosingRegion, resumption);
    }

    private void Run(Block current, Junction junction)
    {
        (block, resumption, states) = (current, junction.Resumption, junction.Take());
        foreach (var step in block.Steps)
        {
            work += states.Count;
            for (int i = 0, count = states.Count; i < count; i++) step.Run(states[i], this);
            states.RemoveAll(state => state.IsStopped);
            if (states.Count <= 2 * Junction.Budget) continue;
            cancellation.ThrowIfCancellationRequested();
            foreach (var other in states.Skip(1)) Merging.KeepCommon(states[0], other);
            states = [states[0]];
        }

        foreach (var state in states) Leave(state, block.Source);
    }

    private void Leave(State state, BasicBlock source)
    {
        if (source.Kind == BasicBlockKind.Exit)
        {
            function.Exit.Return(state, this);
        }
        else if (source.ConditionalSuccessor is not { } conditional)
        {
            Follow(state, source.FallThroughSuccessor, null);
        }
        else
        {
            var jumpsOn = source.ConditionKind == ControlFlowConditionKind.WhenTrue;
            var truth = state[block.Condition].Truth;
            if (truth != !jumpsOn) Follow(truth is null ? state.Clone() : state, conditional, jumpsOn);
            if (truth != jumpsOn) Follow(state, source.FallThroughSuccessor, !jumpsOn);
        }
    }

    private void Follow(State state, ControlFlowBranch? branch, bool? outcome)
    {
        if (branch is null) return;
        var last = branch.Source.BranchValue ?? branch.Source.Operations.LastOrDefault();
        if (resumption is null && last is not (null or ICaughtExceptionOperation)) state.Trail = new(last.Syntax, outcome);

        if (branch.Destination is { } destination)
        {
            if (destination.Ordinal <= branch.Source.Ordinal) ForgetVolatileFacts(state, branch.Source.Ordinal);
            var regions = branch.FinallyRegions;
            if (!regions.IsEmpty) Enter(state, regions[0].FirstBlockOrdinal, new(regions[0], resumption, null, destination, regions[regions.Length - 1]));
            else if (resumption is { Region: { Kind: ControlFlowRegionKind.Filter } filter } && destination.Ordinal > filter.LastBlockOrdinal) Enter(state, destination.Ordinal, resumption.Outer);
            else Enter(state, destination.Ordinal, resumption);
        }
        else if (branch.Semantics == ControlFlowBranchSemantics.StructuredExceptionHandling && resumption is not null)
        {
            Resume(state, resumption);
        }
        else if (block.Thrown is { } thrown)
        {
            Throw(state, thrown);
        }
    }

    // A field that one turn of a loop found set may be clear on the next. Only a test after the loop is a reason to remember it.
    private static void ForgetVolatileFacts(State state, int loopEnd) =>
        state.Bindings.RemoveAll(binding => binding.Slot.IsVolatile && !binding.Value.Refers && binding.Slot.LastTest <= loopEnd);

    private void Resume(State state, Resumption finished)
    {
        if (finished.Thrown is { } thrown)
        {
            if (finished.Region.Kind == ControlFlowRegionKind.Finally) Unwind(state, thrown, finished.Region.EnclosingRegion, finished.Outer);
            else if (!Offer(state, thrown, finished.Region.EnclosingRegion!, finished.Outer)) Unwind(state, thrown, finished.Region.EnclosingRegion, finished.Outer);
        }
        else if (finished.Region == finished.LastFinally)
        {
            Enter(state, finished.Destination!.Ordinal, finished.Outer);
        }
        else
        {
            var region = Routing.NextFinally(finished.Region);
            Enter(state, region.FirstBlockOrdinal, finished with { Region = region });
        }
    }

    private void Unwind(State state, Thrown thrown, ControlFlowRegion? from, Resumption? outer)
    {
        for (var region = from; region is not null; region = region.Outer())
        {
            if (region.Kind == ControlFlowRegionKind.Finally) outer = outer?.Outer;
            if (region.Kind == ControlFlowRegionKind.Try && Offer(state, thrown, region, outer)) return;
        }

        function.Exit.Throw(state, thrown, this);
    }

    // Offers an exception to the handlers that follow a try block or a declined clause. Returns whether it can get no further by itself.
    private bool Offer(State state, Thrown thrown, ControlFlowRegion after, Resumption? outer)
    {
        var handlers = after.EnclosingRegion!.NestedRegions;
        for (var i = handlers.IndexOf(after) + 1; i < handlers.Length; i++)
        {
            var handler = handlers[i];
            if (handler.Kind == ControlFlowRegionKind.Finally)
            {
                // No catch clause inside can see it any more, and those outside decide for themselves.
                Enter(state, handler.FirstBlockOrdinal, new(handler, outer, thrown));
                return true;
            }

            var catches = Routing.Catches(handler, thrown);
            if (catches == false) continue;
            var isFiltered = handler.Kind == ControlFlowRegionKind.FilterAndHandler;
            Enter(state.Clone(), handler.FirstBlockOrdinal, isFiltered ? new(handler.NestedRegions[0], outer, thrown) : outer);
            if (catches == true) return true;
        }

        return false;
    }

    private void Enter(State state, int ordinal, Resumption? then)
    {
        work += 1 + (state.Resources.Count / 4);
        var junction = junctions[ordinal].Find(known => known.Resumption == then);
        if (junction is null) junctions[ordinal].Add(junction = new(then));

        // A variable that is never read again still holds what it owns until its scope ends, which is the place to report.
        // When paths are about to be merged, that report cannot wait.
        var isUnwinding = then?.InFlight is not null;
        if (junction.IsFull && !isUnwinding)
        {
            foreach (var waiting in junction.Pending) Sweep(waiting, ordinal, isUnwinding, waitsForScope: false);
        }

        Sweep(state, ordinal, isUnwinding, waitsForScope: !junction.IsFull);
        junction.Add(state);
        next = Math.Min(next, ordinal);
    }

    private void Sweep(State state, int ordinal, bool isUnwinding, bool waitsForScope)
    {
        state.Bindings.RemoveAll(binding => !liveness.IsLive(binding.Slot, ordinal) && !(waitsForScope && HoldsOn(binding)));
        if (!isUnwinding) findings.Abandon(state, Mistake.Leak);
        state.Resources.RemoveAll(resource => resource is { Status: not Status.Owned, ReturnedAt: null } && !state.IsReachable(resource) && !IsSibling(resource));

        bool HoldsOn(Binding binding) =>
            binding.Slot is { IsVariable: true, Scope: var scope } && scope.First <= ordinal && ordinal <= scope.Last
            && state.Held(binding.Slot)?.Status == Status.Owned;

        // A reference that was passed on still keeps the others of its buffer from being written.
        bool IsSibling(Resource resource) =>
            resource is { Kind: Kind.Reference or Kind.Stream, Status: not (Status.Ended or Status.Lost or Status.Excused) }
            && state.Bindings.Exists(binding => binding.Value.Refers && state.Find(binding.Value.Id)?.Group == resource.Group);
    }
}
