using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Reporting;

namespace AllocGen.Analyzers.Steps;

/// <summary>Reaches the bytes of a reference, directly or to map them, which the open maps and the other references must allow.</summary>
internal sealed class AccessStep(Slot source, Site site, Access access) : Step(Slot.None, source)
{
    public override void Run(State state, Walker walker)
    {
        if (state.Held(Source) is not { Kind: Kind.Reference, Status: not Status.Excused } reference) return;
        if (MapStep.OpenMap(state, reference) is { } map && (access & ~map.Lock) != 0)
        {
            walker.Findings.Add(Mistake.MapConflict, reference, site, map.LockedAt);
        }
        else if ((access & Access.Write) != 0)
        {
            WriteStep.Check(state, walker, Source, site);
        }
    }
}

/// <summary>Opens a map.</summary>
internal sealed class MapStep(Slot target, Slot source, Site site, Access access) : Step(target, source)
{
    public static Resource? OpenMap(State state, Resource? reference) => reference is null
        ? null
        : state.Resources.Find(map => map is { Kind: Kind.Map, Status: Status.Owned } && map.Group == reference.Group);

    public override void Run(State state, Walker walker)
    {
        var reference = state.Held(Source);
        var outer = OpenMap(state, reference);
        if (state.Create(Kind.Map, site, Status.Owned) is not { } map) return;
        if (reference is not null) map = map with { Group = reference.Group, Parent = reference.Id };
        state[Target] = Value.For(state.Put(map with { Lock = outer?.Lock ?? access, LockedAt = outer?.LockedAt ?? site }));
    }
}
