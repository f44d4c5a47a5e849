namespace AllocGen.Analyzers.Checkers;

/// <summary>Reports an owned resource that nothing holds any more.</summary>
internal sealed class LeakChecker(Findings findings)
{
    /// <summary>Makes the path leave by an exception from a call.</summary>
    /// <param name="state">The path.</param>
    /// <param name="thrown">The exception.</param>
    /// <param name="point">The call.</param>
    /// <param name="refused">The arguments that it would have taken over.</param>
    public static void Raise(State state, Thrown thrown, ProgramPoint point, IReadOnlyCollection<Value> refused)
    {
        state.Trail = new(point.Syntax, Threw: !thrown.IsExplicit);
        state.Raised = thrown;
        ExcuseRentals(state);

        // No code could guard a value that is on its way from one call to the next, so it is not held against the function.
        List<Binding> spared = state.Bindings.FindAll(binding => binding.Slot?.Index < 0 && refused.Contains(binding.Value));
        state.ClearTemporaries();
        foreach (Binding binding in spared) state.Put(binding);
        state.Collect(dropped: null);
        state.ClearTemporaries();
    }

    /// <summary>It is correct to leave a rented array to the garbage collector when something has failed.</summary>
    public static void ExcuseRentals(State state) =>
        state.Update(resource => resource is { IsRental: true, Status: Status.Owned }, resource => resource with { IsDoubtful = true });

    /// <summary>Finds what has been dropped, and reports it: at the given place, or else where the path leaves.</summary>
    public void Collect(State state, Mistake mistake, SyntaxNode? place = null, bool isAgainstSignature = false) =>
        state.Collect((path, resource) => Report(path, resource, mistake, place, isAgainstSignature));

    public void Report(State state, Resource resource, Mistake mistake, SyntaxNode? place = null, bool isAgainstSignature = false)
    {
        AbstractObject known = state.Objects[resource.Id];
        History history = known.History;
        if (state.InFlight is not null || Word(state, resource, mistake, place) is not { } worded) return;
        if (known is { Parent: { } parent, Field: { } home } && state.Load(parent.Value, home, resource.Origin) == resource.Value) return;
        if (Findings.About(state, worded, resource, resource.Origin, null) is not { } finding) return;

        // Code that peeks first and then removes has released the item under its other name.
        History? peeked = worded == Mistakes.Discarded ? history.TakenFrom?.History : null;
        findings.Add(finding with
        {
            Exit = place is null ? state.Trail : new(place, Threw: true),
            IsAgainstSignature = isAgainstSignature || known.IsOwnedByReference,
            DropsItem = peeked is not null,
            OwningField = known.Field?.Symbol,
            Proviso = resource.IsDoubtful ? () => !history.Has(Events.Settled)
                : peeked is not null ? () => !peeked.Has(Events.ItemsEnded | Events.ItemsLeft)
                : null,
        });
    }

    private static Mistake? Word(State state, Resource resource, Mistake mistake, SyntaxNode? place)
    {
        History history = state.HistoryOf(resource.Id);
        if (mistake == Mistakes.Unguarded)
        {
            return resource is { Protocol: Protocol.Reference or Protocol.Map, IsDoubtful: false } && !history.IsWrapped ? mistake : null;
        }

        if (resource.Protocol == Protocol.Map) return Mistakes.NotUnmapped;
        if (resource.Protocol == Protocol.Scope) return Mistakes.ScopeNotDisposed;
        bool isInUse = WorkChecker.IsInUse(state, resource.Id);
        if (isInUse || state.Bindings.Exists(binding => binding.Value == resource.Value.View && Outlives(binding)))
        {
            history.Events |= Events.Outlived;
            return resource.Protocol == Protocol.MemoryOwner && !isInUse ? RentalMistakes.OnlyMemoryKept : Mistakes.NotReleasedWhileViewed;
        }

        if (history.IsWrapped) return Mistakes.HolderDropped;
        if (place is not null) return mistake;
        if (state.Trail.Threw && !resource.IsRental) return Mistakes.LeakWhenCaught;
        return resource.Protocol is Protocol.Owner or Protocol.MemoryOwner ? Mistakes.NotDisposed : mistake;

        bool Outlives(Binding binding) => binding.Slot?.IsPinned ?? true;
    }
}
