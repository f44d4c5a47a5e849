namespace AllocGen.Analyzers.Checkers;

/// <summary>Follows the maps that are open on a buffer, and what they forbid.</summary>
internal sealed class MapChecker(Findings findings, SharingChecker sharing)
{
    public static Value Open(State state, Value value, Access access, ProgramPoint point)
    {
        Resource? reference = state.Held(value);
        Resource? outer = OpenMapOf(state, reference);
        if (state.Create(Protocol.Map, point, Status.Owned) is not { } map) return default;
        if (reference is not null) map = map with { Group = reference.Group, Parent = reference.Id };
        return state.Put(map with { Lock = outer?.Lock ?? access, LockedAt = outer?.LockedAt ?? point }).Value;
    }

    /// <summary>
    /// Reaches the bytes of a reference, directly or to map them, which the open maps and the other references must allow.
    /// </summary>
    public void Reach(State state, Value value, Access access, ProgramPoint point)
    {
        if (state.Held(value) is not { Protocol: Protocol.Reference, Status: not Status.Error } reference) return;
        if (OpenMapOf(state, reference) is { } map && (access & ~map.Lock) != 0)
        {
            findings.Add(state, Mistakes.WrongMode, reference, point, map.LockedAt);
        }
        else if ((access & Access.Write) != 0)
        {
            sharing.Write(state, value, point);
        }
    }

    public void CheckAddRef(State state, Value value, ProgramPoint point)
    {
        if (state.Held(value) is { } reference && OpenMapOf(state, reference) is { } map && (map.Lock & Access.Write) != 0)
        {
            findings.Add(state, Mistakes.SharedUnderWriteMap, reference, point, map.Origin);
        }
    }

    public void CheckEnd(State state, Resource reference, ProgramPoint point)
    {
        if (state.InFlight is null or { IsExplicit: true }
            && state.Resources.Find(map => IsOpen(map) && map.Parent == reference.Id) is { } open)
        {
            findings.Add(state, Mistakes.EndedWhileMapped, reference, point, open.Origin);
        }
    }

    private static Resource? OpenMapOf(State state, Resource? reference) =>
        reference is null ? null : state.Resources.Find(map => IsOpen(map) && map.Group == reference.Group);

    private static bool IsOpen(Resource resource) => resource is { Protocol: Protocol.Map, Status: Status.Owned, IsDoubtful: false };
}
