using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

/// <summary>Makes an allocation, a mark or a scope at the top of an arena.</summary>
internal sealed class PushStep(Slot target, Slot arena, Site site, Kind kind) : Step(target, arena)
{
    // A loop that keeps marks could otherwise go deeper for ever.
    private const int MostDepth = 16;

    public override void Run(State state, Walker walker)
    {
        var arena = state.Held(Source);
        var depth = 0;
        foreach (var other in state.Resources)
        {
            if (other.Group == arena?.Group && !other.HasEnded) depth = Math.Max(depth, other.Depth);
        }

        if (depth >= MostDepth || state.Create(kind, site, kind == Kind.Scope ? Status.Owned : Status.Foreign) is not { } made) return;
        made = state.Put(made with { Group = arena?.Group ?? 0, IsCertain = arena?.IsCertain == true, Depth = kind == Kind.Allocation ? depth : depth + 1 });
        state[Target] = kind == Kind.Allocation ? Value.ViewOf(made) : Value.For(made);
    }
}

/// <summary>Turns a handle into memory. One from elsewhere is older than every mark, so only a full reset is known to drop it.</summary>
internal sealed class ResolveStep(Slot target, Slot arena, Slot handle, Site site) : Step(target, arena, handle)
{
    public override void Run(State state, Walker walker)
    {
        var allocation = state.Behind(Sources[1]);
        if (allocation is null && state.Held(Source) is { } arena && state.Create(Kind.Allocation, site, Status.Foreign) is { } older)
        {
            allocation = state.Put(older with { Group = arena.Group, Depth = -1 });
        }

        state[Target] = Value.ViewOf(allocation);
    }
}

/// <summary>Resets an arena to a mark or, with none, to its start.</summary>
internal sealed class ResetStep(Slot arena, Slot? mark, Site site) : Step(Slot.None, arena, mark ?? Slot.None)
{
    /// <summary>Drops what came after the mark or scope.</summary>
    public static void Drop(State state, Walker walker, int arena, Resource? to, Site site)
    {
        if (arena == 0 || to?.Status == Status.Lost) return;
        foreach (var resource in state.Resources.FindAll(resource => resource.Group == arena && !resource.HasEnded && resource.Status != Status.Excused))
        {
            if (resource.Kind == Kind.Arena || (to is not null && resource.Depth < to.Depth + (resource.Kind == Kind.Allocation ? 0 : 1))) continue;
            if (resource.ReturnedAt is { } returned && walker.InFlight is null) walker.Findings.Add(Mistake.ViewOutlives(resource.Kind), resource, returned, site);

            // A scope whose start is gone must still be disposed, but that no longer resets anything.
            state.Put(resource.Kind == Kind.Scope ? resource with { Group = 0 } : resource.Become(Status.Ended, site));
        }
    }

    public override void Run(State state, Walker walker)
    {
        if (state.Held(Source) is not { } arena) return;
        var to = state.Held(Sources[1]);
        if (mark is not null && to is null or { Status: Status.Excused }) return;
        if (to is { HasEnded: true }) walker.Findings.Excuse(state, Mistake.MarkDropped, to, site, to.Change);
        else if (to is null || to.Group == arena.Group || to.Origin.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.ParameterSyntax) Drop(state, walker, arena.Group, to, site);
        else if (to.IsCertain && arena.IsCertain) walker.Findings.Excuse(state, Mistake.MarkOfAnotherArena, to, site, to.Origin);
    }
}
