namespace AllocGen.Analyzers.Checkers;

/// <summary>A parameter that the caller looks at again once the function has ended.</summary>
/// <param name="Parameter">The parameter.</param>
/// <param name="Slot">Its variable or, for <c>[ConsumesWhen]</c>, a copy of the argument.</param>
internal sealed record Obligation(IParameterSymbol Parameter, Slot Slot);

/// <summary>Checks what a function leaves behind against what its signature promises.</summary>
internal sealed class SignatureChecker(
    IMethodSymbol? method, Slot result, Findings findings, LeakChecker leaks, OutlivingChecker outliving) : IPathObserver
{
    public List<Obligation> Obligations { get; } = [];

    /// <summary>The states in which the function ends, as its callers see them, each with the exception that it throws.</summary>
    public List<(State State, Thrown? Thrown)> Exits { get; } = [];

    public void Dropped(State state, Resource resource) => leaks.Report(state, resource, Mistakes.NotReleased);

    public void Looped(State state)
    {
        if (state.InFlight is null) outliving.CheckInputs(state, itemsOnly: true);
    }

    public void Returned(State state)
    {
        state.Bindings.RemoveAll(binding => binding.Slot is { IsPinned: false });
        leaks.Collect(state, Mistakes.NotReleased);
        Exits.Add((state.Clone(), null));

        bool? outcome = state[result].Truth;
        outliving.CheckInputs(state, itemsOnly: false);
        CheckKept(state);
        CheckResult(state, result, method is not null && (method.RefKind != RefKind.None || method.ReturnsBorrowed()));
        foreach ((IParameterSymbol parameter, Slot slot) in Obligations)
        {
            if (parameter.RefKind == RefKind.Ref) CheckLeftAlive(state, slot);
            else if (parameter.RefKind != RefKind.Out) CheckConditional(state, slot, parameter.Marks().ConsumedWhen(), outcome);
            else if (outcome != false) CheckResult(state, slot, parameter.Marks().HasAny(OwnershipMarks.Borrowed));
            else CheckUnclaimed(state, slot);
        }

        leaks.Collect(state, Mistakes.NotReleased);
    }

    public void Threw(State state, Thrown thrown)
    {
        state.InFlight = null;
        state.Bindings.RemoveAll(binding => binding.Slot is { } slot
            && (!slot.IsPinned || slot == result
                || Obligations.Exists(owed => owed.Slot == slot && owed.Parameter.RefKind == RefKind.Out)));
        state.Update(resource => resource is { IsRental: true, Status: Status.Owned }, resource =>
            resource with { Status = Status.Escaped });
        leaks.Collect(state, thrown.IsExplicit ? Mistakes.NotReleased : Mistakes.Unguarded);
        if (!Exits.Exists(exit => exit.Thrown == thrown && Joins.Covers(exit.State, state))) Exits.Add((state, thrown));
    }

    private static IEnumerable<Binding> BorrowedIn(State state, Binding binding, int depth = 0)
    {
        if (binding.Value.Kind != ValueKind.Object || depth > 3) return [];
        AbstractObject known = state.Objects[binding.Value.Id];
        if (known.Initial is { Status: Status.Borrowed, Protocol: Protocol.Reference }) return [binding];

        // A class of the user's that is built round a reference may only look at it.
        bool onlyCarries = state.IsLocal(known.Id) && (known.IsValueLike || state.Find(known.Id)!.Protocol == Protocol.Collection);
        return !onlyCarries
            ? []
            : state.PartsOf(known.Id)
                .Where(part => part.Point?.IsInCallee == false)
                .SelectMany(part => BorrowedIn(state, part, depth + 1));
    }

    private void ReportBorrowed(State state, Binding holding, Mistake mistake)
    {
        foreach (Binding borrowed in BorrowedIn(state, holding))
        {
            if (borrowed.Point is { } point && state.Held(borrowed.Value) is { Status: not Status.Error } reference)
            {
                findings.Add(Findings.About(state, mistake, reference, point, reference.Origin)! with { IsAgainstSignature = true });
            }
        }
    }

    private void CheckKept(State state)
    {
        foreach (Binding binding in state.Bindings.FindAll(binding =>
            binding.Slot is null && state.Objects[binding.Owner].Path is not null))
        {
            state.Publish(binding.Value);
            ReportBorrowed(state, binding, Mistakes.BorrowedKept);
        }
    }

    private void CheckResult(State state, Slot slot, bool isOnlyLent)
    {
        if (state.Get(slot.Index) is not { } binding) return;

        // An address that is returned as a number is often only compared or printed.
        if (slot != result || method?.ReturnType.SpecialType is not (SpecialType.System_IntPtr or SpecialType.System_UIntPtr))
        {
            outliving.CheckResult(state, binding);
        }

        state.Publish(binding.Value);
        if (isOnlyLent) state[slot] = default;
        else ReportBorrowed(state, binding, Mistakes.BorrowedReturned);
    }

    // After false, the caller of a Try method does not look, unless it knows from the body that it must.
    private void CheckUnclaimed(State state, Slot output)
    {
        if (!method!.IsTry() || state.Held(state[output]) is not { Status: Status.Owned, IsRental: false } owned) return;
        leaks.Report(state, owned, Mistakes.NotReleased, isAgainstSignature: true);
    }

    private void CheckLeftAlive(State state, Slot slot)
    {
        if (state.Held(state[slot]) is { Protocol: Protocol.Reference, HasEnded: true } ended)
        {
            findings.Add(Findings.About(state, Mistakes.LeftEnded, ended, ended.Change!, ended.Origin)! with { IsAgainstSignature = true });
        }

        if (state[slot].Refers && state.Objects[state[slot].Id].Path is not { Position: > 0 }) state.Publish(state[slot]);
    }

    private void CheckConditional(State state, Slot slot, bool? consumedOn, bool? outcome)
    {
        if (state.Held(state[slot]) is not { } argument) return;
        if (outcome == consumedOn) state[slot] = default;
        if (outcome != !consumedOn || argument.Protocol != Protocol.Reference) return;
        ProgramPoint? taken = argument.Status is Status.Sent or Status.Consumed or Status.Ended
            ? argument.Change
            : state.Bindings.Find(binding => binding.Slot is null && binding.Value == argument.Value)?.Point;
        if (taken is not null) findings.Add(state, Mistakes.TakenThoughRefused, argument, taken, argument.Origin);
    }
}
