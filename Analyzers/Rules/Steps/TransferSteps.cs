using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

/// <summary>A value goes where the analysis cannot follow.</summary>
internal sealed class LoseStep(Slot source) : Step(Slot.None, source)
{
    public override void Run(State state, Walker walker)
    {
        if (state.Held(Source) is { HasEnded: false, Status: not Status.Excused, Kind: not (Kind.Arena or Kind.Mark) } resource)
        {
            state.Put(resource.Become(Status.Lost));
        }
    }
}

/// <summary>Hands a value over: to the caller, a field, a collection or another thread.</summary>
internal sealed class GiveStep(Slot source, Site site, Effect effect) : Step(Slot.None, source)
{
    public override void Run(State state, Walker walker)
    {
        if (UseStep.Check(state, walker, Source, site) is not { Status: not Status.Excused } resource) return;
        if (state[Source].Kind == ValueKind.View)
        {
            if (effect == Effect.Return) state.Put(resource with { ReturnedAt = site });
        }
        else if (resource.Status == Status.Borrowed)
        {
            var mistake = effect == Effect.Return ? Mistake.BorrowedReturned : Mistake.BorrowedKept;
            walker.Findings.Excuse(state, mistake, resource, site, resource.Origin);
        }
        else if (resource is { HasEnded: false, Kind: not (Kind.Arena or Kind.Mark) })
        {
            state.Put(resource.Become(effect switch { Effect.Pack => Status.Packed, Effect.Send => Status.Sent, _ => Status.Given }, site));
        }
    }
}

/// <summary>The method reaches back into a collection or field, so what it put there may be in its hands again.</summary>
internal sealed class ReclaimStep(ISymbol container) : Step(Slot.None)
{
    public override void Run(State state, Walker walker) => state.Update(
        resource => resource.Status is >= Status.Packed and <= Status.Consumed && SymbolEqualityComparer.Default.Equals(resource.Change?.Container, container),
        Status.Lost);
}
