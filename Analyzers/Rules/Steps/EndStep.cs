using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

internal enum Ending
{
    /// <summary>The disposal that a <see langword="using"/> makes.</summary>
    Using,
    Dispose,
    Release,

    /// <summary>A callee takes it over and may keep it alive.</summary>
    Consume,

    /// <summary>A callee takes it over and ends it before it returns.</summary>
    Finish,
    Move,
    MakeWritable,
}

/// <summary>Ends a resource. For <c>Move</c> and <c>MakeWritable</c> the target receives its successor.</summary>
internal sealed class EndStep(Slot target, Slot source, Site site, Ending ending) : Step(target, source)
{
    private bool IsDisposal => ending <= Ending.Dispose;

    public override void Run(State state, Walker walker)
    {
        var resource = state.Held(Source);
        var isSound = resource is null || (resource.Status != Status.Excused && End(state, walker, resource));
        if (ending < Ending.Move || !isSound || state.Create(Kind.Reference, site, Status.Owned) is not { } successor) return;
        if (ending == Ending.Move && resource is not null) successor = successor with { Group = resource.Group, Sharing = resource.Sharing };
        state[Target] = Value.For(state.Put(successor with { IsCertain = true }));
    }

    private bool End(State state, Walker walker, Resource resource)
    {
        if (resource.Kind == Kind.Arena)
        {
            if (IsDisposal) ResetStep.Drop(state, walker, resource.Group, null, site);
            return true;
        }

        // The caller and the handler of an exception see no value, so nothing was handed to them.
        var wasHandedOver = site.IsCleanup && walker.InFlight is null or { IsExplicit: true }
            && (resource.Status is Status.Given or Status.Sent or Status.Consumed || (resource.Status == Status.Packed && ending == Ending.Using));
        if (wasHandedOver && resource.Kind is Kind.Reference or Kind.Map)
        {
            var handedOver = resource.Kind == Kind.Map ? Mistake.MapHandedOver : Mistake.HandedOverUnderCleanup;
            walker.Findings.Excuse(state, handedOver, resource, resource.Change!, site);
            return false;
        }

        if (Misuse(resource, walker) is { } mistake)
        {
            walker.Findings.Excuse(state, mistake, resource, site, resource.Change ?? resource.Origin);
            return false;
        }

        if (resource.HasEnded) return true;
        if (resource.Kind == Kind.Scope && ending <= Ending.Release) ResetStep.Drop(state, walker, resource.Group, resource, site);
        if (resource.ReturnedAt is { } returned && walker.InFlight is null) walker.Findings.Add(Mistake.ViewOutlives(resource.Kind), resource, returned, site);
        if (walker.InFlight is null or { IsExplicit: true }
            && state.Resources.Find(map => map is { Kind: Kind.Map, Status: Status.Owned } && map.Parent == resource.Id) is { } open)
        {
            walker.Findings.Add(Mistake.EndedWhileMapped, resource, site, open.Origin);
        }

        var ended = resource.Become(ending is Ending.Consume or Ending.Finish ? Status.Consumed : Status.Ended, site);
        state.Put(ending == Ending.Finish ? ended with { Group = 0 } : ended);
        return true;
    }

    private Mistake? Misuse(Resource resource, Walker walker) => resource switch
    {
        { Kind: Kind.Reference, Status: Status.Borrowed } => Mistake.BorrowedEnded,
        { Kind: Kind.Reference, Status: Status.Sent } when walker.InFlight is null => Mistake.EndedAfterSending,
        { Kind: Kind.Reference, HasEnded: true } when !IsDisposal => Mistake.EndedTwice,
        { Kind: Kind.Map, HasEnded: true } when !IsDisposal => Mistake.UnmappedTwice,
        _ => null,
    };
}

/// <summary>A <c>MakeWritable</c> whose result nothing receives.</summary>
internal sealed class DiscardWritableStep(Slot source, Site site) : Step(Slot.None, source)
{
    public override void Run(State state, Walker walker)
    {
        walker.Findings.Add(Mistake.WritableDiscarded, site, site, null);
        if (state.Held(Source) is { } reference) state.Put(reference.Become(Status.Excused));
    }
}
