namespace AllocGen.Analyzers.Checkers;

/// <summary>Follows what lies in an arena, and in which order, so that it knows what a reset drops.</summary>
internal sealed class ArenaChecker(Findings findings)
{
    // A loop that keeps marks could otherwise go deeper for ever.
    private const int MaxDepth = 16;

    /// <summary>Makes an allocation, a mark or a scope at the top of an arena.</summary>
    public static Value Push(State state, Value arenaValue, Protocol protocol, ProgramPoint point, object? name = null)
    {
        Resource? arena = state.Held(arenaValue);
        int depth = state.Resources.Where(other => other.Group == arena?.Group && !other.HasEnded)
            .Select(other => other.Depth)
            .Append(0)
            .Max();
        if (depth >= MaxDepth
            || state.Create(protocol, point, protocol == Protocol.Scope ? Status.Owned : Status.Foreign, name) is not { } made)
        {
            return default;
        }

        bool isAllocation = protocol == Protocol.Allocation;
        state.Put(made with { Group = arena?.Group ?? 0, IsCertain = arena?.IsCertain == true, Depth = isAllocation ? depth : depth + 1 });
        return isAllocation ? made.Value.View : made.Value;
    }

    /// <summary>
    /// Turns a handle into memory. One from elsewhere is older than every mark, so only a full reset is known to drop it.
    /// </summary>
    public static Value Resolve(State state, Value arenaValue, Value handle, ProgramPoint point)
    {
        if (state.Behind(handle) is { Protocol: Protocol.Allocation }) return handle.View;
        if (state.Held(arenaValue) is not { } arena || state.Create(Protocol.Allocation, point, Status.Foreign) is not { } older)
        {
            return default;
        }

        return state.Put(older with { Group = arena.Group, Depth = -1 }).Value.View;
    }

    /// <summary>Drops what came after the mark or scope or, with none, everything.</summary>
    public static void Drop(State state, int arena, Resource? to, ProgramPoint point)
    {
        if (arena == 0 || to?.Status == Status.Escaped) return;
        if (to is null && state.Objects[arena].Path is not null) state.Learn(arena, Fact.Reset);

        // A scope whose start is gone must still be disposed, but that no longer resets anything.
        state.Update(
            resource => resource.Group == arena && resource is { HasEnded: false, Status: not Status.Error, Protocol: not Protocol.Arena }
                && (to is null || resource.Depth >= to.Depth + (resource.Protocol == Protocol.Allocation ? 0 : 1)),
            resource => resource.Protocol == Protocol.Scope ? resource with { Group = 0 } : resource.Become(Status.Ended, point));
    }

    public void ResetTo(State state, Value arenaValue, Value markValue, ProgramPoint point)
    {
        if (state.Held(arenaValue) is not { } arena || state.Held(markValue) is not { Status: not Status.Error } mark) return;

        // The caller's mark is older than all that this function allocated. Of one in a field, that is not known.
        bool isCallers = state.Objects[mark.Id].Path is { Position: > 0 };
        if (mark.HasEnded) findings.Fail(state, Mistakes.MarkDropped, mark, point, mark.Change);
        else if (mark.Group == arena.Group || isCallers) Drop(state, arena.Group, mark, point);
        else if (mark.IsCertain && arena.IsCertain) findings.Fail(state, Mistakes.MarkOfAnotherArena, mark, point, mark.Origin);
    }
}
