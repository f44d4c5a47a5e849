using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

/// <summary>Uses a resource or a view of one, which must not have ended.</summary>
internal sealed class UseStep(Slot source, Site site) : Step(Slot.None, source)
{
    /// <summary>Reports the use if it comes too late, and returns the resource as it then is.</summary>
    public static Resource? Check(State state, Walker walker, Slot slot, Site site)
    {
        var resource = state.Behind(slot);
        var mistake = resource switch
        {
            { Kind: Kind.Reference, Status: Status.Sent } => Mistake.UsedAfterSending,
            { Kind: Kind.Reference, HasEnded: true } => Mistake.UsedAfterEnd,
            { Kind: Kind.Map, HasEnded: true } => Mistake.UsedAfterUnmap,
            { Kind: Kind.Allocation, HasEnded: true } => Mistake.UsedAfterReset,
            _ => null,
        };
        return mistake is null ? resource : walker.Findings.Excuse(state, mistake, resource!, site, resource!.Change);
    }

    public override void Run(State state, Walker walker) => Check(state, walker, Source, site);
}

/// <summary>Takes a span, memory or <see langword="ref"/> from a resource, or from another view of it.</summary>
internal sealed class ViewStep(Slot target, Slot source) : Step(target, source)
{
    public override void Run(State state, Walker walker) => state[Target] = Value.ViewOf(state.Behind(Source));
}

internal sealed class IsAliveStep(Slot target, Slot source) : Step(target, source)
{
    public override void Run(State state, Walker walker)
    {
        var reference = state.Held(Source);
        if (reference is null || reference.Status == Status.Ended)
        {
            state[Target] = Value.Of(reference is not null || state[Source] == Value.Null ? false : null);
            return;
        }

        if (!reference.IsCertain || reference.Status is not (Status.Owned or Status.Borrowed))
        {
            var dead = walker.Fork(state);
            dead.Remove(reference, Value.Null);
            dead[Target] = Value.Of(false);
        }

        // Whoever consumed it has not ended it yet, and the code has made sure of that.
        state.Put(reference with { IsCertain = true, Status = reference.Status == Status.Consumed ? Status.Excused : reference.Status });
        state[Target] = Value.Of(true);
    }
}
