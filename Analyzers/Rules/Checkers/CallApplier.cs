namespace AllocGen.Analyzers.Checkers;

/// <summary>Applies a callee's summary to one path: first what may happen on any outcome, then each outcome on a fork of its own.</summary>
internal sealed class CallApplier(CheckerSet checkers, CallSite call, State start)
{
    private const Events Escapes = Events.Escaped | Events.ViewEscaped;

    private readonly CallInputs _inputs = new(call, start);

    public void Run()
    {
        MethodSummary summary = call.Summary;
        List<Outcome> outcomes = summary.Choose(Feasible(), summary.IsInferred && CanLearnFields());
        _inputs.ReadAll(outcomes);

        var used = new List<(Value Value, ProgramPoint Point)>();
        foreach (KeyValuePair<AccessPath, Events> entry in summary.Events) Lend(entry.Key, entry.Value, used);
        foreach (KeyValuePair<AccessPath, Events> entry in summary.Events) Disturb(entry.Key, entry.Value);

        start.IsStopped = outcomes.Count == 0;
        bool alwaysThrows = outcomes.TrueForAll(outcome => !outcome.Returns);
        for (int i = 0; i < outcomes.Count; i++)
        {
            State state = i == outcomes.Count - 1 ? start : start.Fork();
            var applier = new OutcomeApplier(checkers, call, _inputs, state, outcomes[i]);
            if (outcomes[i].Returns) applier.Return(used, outcomes);
            else applier.Throw(alwaysThrows, outcomes);
        }
    }

    private int Feasible()
    {
        IReadOnlyList<Outcome> outcomes = call.Summary.Outcomes;
        int feasible = 0;
        for (int i = 0; i < outcomes.Count; i++)
        {
            bool isPossible = outcomes[i].Preconditions.Count == 0
                || outcomes[i].Preconditions.All(needed => !start.RangeOf(_inputs[needed.Key]).Excludes(needed.Value));
            if (isPossible) feasible |= 1 << i;
        }

        return feasible;
    }

    private bool CanLearnFields() => call.Summary.Outcomes.All(outcome => outcome.Preconditions.Keys.All(path =>
        path.Field?.Type.IsScalar != true
            || (_inputs[path.Parent!] is { Kind: ValueKind.Object } owner && start.Objects[owner.Id].Path is not null
                && _inputs[path].Kind != ValueKind.Unknown)));

    private void Lend(AccessPath path, Events events, List<(Value Value, ProgramPoint Point)> used)
    {
        Value value = _inputs[path];
        if (!value.Refers) return;
        ProgramPoint point = _inputs.PointOf(path);
        if ((events & Events.Written) != 0) checkers.Sharing.Write(start, value, point);
        if ((events & Events.Read) != 0)
        {
            checkers.Lifetime.Use(start, value, point);
            checkers.Outliving.CheckItems(start, value);
        }

        start.HistoryOf(value.Id).Events |= events & Events.Measured;
        if ((events & Events.ReadLate) != 0) used.AddRange(UsedLater(path, events).Select(part => (part, point)));
        if (call.Summary.AssumedLent.Contains(path)) start.HistoryOf(value.Id).AssumedLent.Add(point.Syntax);
    }

    private List<Value> UsedLater(AccessPath path, Events events)
    {
        // Of a value that the callee may take over, only the views are certain to stay the caller's concern.
        Value value = _inputs[path];
        bool isGiven = (events & Events.Escaped) != 0 && !call.Summary.IsInferred;
        if (!isGiven && value.Kind != ValueKind.View) return [value];

        // A view is safe where an owner travels with it.
        bool hasOwner = start.OwnedIn(_inputs[path.Root]) is not null;
        return hasOwner ? [] : start.Contents(value).FindAll(part => part.Kind == ValueKind.View);
    }

    private void Disturb(AccessPath path, Events events)
    {
        Value value = _inputs[path];
        if ((events & Events.Synchronized) != 0) start.Synchronize();
        if (!value.Refers || (events & ~(Events.Read | Events.ReadLate | Events.Written)) == 0) return;
        if ((events & (Events.Revisited | Events.Mutated)) != 0) WorkChecker.LoseResults(start, value);
        if ((events & Events.Awaited) != 0) start.Escape(checkers.Work.Complete(start, value));
        if ((events & Events.ItemsEnded) != 0) start.Drain(value, Events.ItemsEnded);
        if ((events & Events.ItemsLeft) != 0) start.Drain(value, Events.ItemsLeft);
        if ((events & Events.ItemsTaken) != 0 && (call.Summary.IsInferred || !start.IsLocal(value.Id)))
        {
            start.Drain(value, Events.ItemsTaken);
        }

        if ((events & Events.Revisited) != 0) start.Revisit(value, Events.Revisited);
        if ((events & Events.Removed) != 0) Remove(path, value);
        if ((events & Events.Mutated) != 0) start.Mutate(value);
        if ((events & Escapes) != 0 && !_inputs.IsSpan(path)) start.Escape((events & Events.Escaped) != 0 ? value : value.View);
    }

    private void Remove(AccessPath path, Value collection)
    {
        if (!call.Summary.IsInferred) checkers.Fields.RemoveEntry(start, collection, _inputs.PointOf(path));
        start.Revisit(collection, Events.Removed);
    }
}
