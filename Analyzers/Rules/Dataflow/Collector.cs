namespace AllocGen.Analyzers.Dataflow;

/// <summary>Removes from a state the objects that nothing can reach, and tells of those that were still owned.</summary>
internal static class Collector
{
    public static void Collect(this State state, Action<State, Resource>? dropped)
    {
        if (state.Resources.Count == 0 && (state.Bindings.Count == 0 || state.Bindings[state.Bindings.Count - 1].Slot is not null)) return;
        int stamp = Mark(state);
        if (!IsAllHeld(state, stamp)) RemoveUnreachable(state, stamp, dropped);
    }

    // This is nearly always so, and costs no allocation to find out.
    private static bool IsAllHeld(State state, int stamp)
    {
        foreach (Resource resource in state.Resources)
        {
            if (state.Objects[resource.Id].Stamps.Held != stamp) return false;
        }

        foreach (Binding binding in state.Bindings)
        {
            if (binding.Slot is null && !IsReached(state.Objects[binding.Owner], stamp)) return false;
        }

        return true;
    }

    private static void RemoveUnreachable(State state, int stamp, Action<State, Resource>? dropped)
    {
        if (MoveOutOfUnreachable(state, stamp)) stamp = Mark(state);

        foreach (Resource resource in state.Resources.FindAll(resource =>
            resource.Status == Status.Owned && !IsHeld(state, resource, stamp)))
        {
            dropped?.Invoke(state, resource);

            // What happens to a parameter is for its callers to judge. To them it is untouched.
            if (state.Objects[resource.Id].Path is not null) state.RemoveRecord(resource.Id);
            else state.Put(resource.Become(Status.Error));
        }

        bool IsGone(int id) => state.Objects[id] is { Path: null } known && known.Stamps.Seen != stamp && !IsSeenPart(known);
        bool IsSeenPart(AbstractObject part) => part.Parent is { } parent && (parent.Stamps.Seen == stamp || IsSeenPart(parent));

        state.Bindings.RemoveAll(binding => binding.Slot is null && IsGone(binding.Owner));
        List<Resource> gone = state.Resources.FindAll(resource => IsGone(resource.Id) && !KeepsOthersShared(state, resource, stamp));
        foreach (Resource resource in gone) state.RemoveRecord(resource.Id);
    }

    // Whoever has a view of an array can get at the array, and return it.
    private static bool IsHeld(State state, Resource resource, int stamp) =>
        state.Objects[resource.Id].Stamps is { } stamps && (resource.Protocol == Protocol.Array ? stamps.Seen : stamps.Held) == stamp;

    // A reference that was passed on still keeps the others of its buffer from being written.
    private static bool KeepsOthersShared(State state, Resource resource, int stamp) =>
        resource is { Protocol: Protocol.Reference or Protocol.Owner, Group: > 0 }
        && resource.Status is not (Status.Ended or Status.Escaped or Status.Error)
        && (state.Objects[resource.Group].Stamps.Seen == stamp
            || state.Resources.Exists(other => other.Group == resource.Group && state.Objects[other.Id].Stamps.Seen == stamp));

    private static int Mark(State state)
    {
        int stamp = state.Objects.NextStamp();
        for (bool grew = true; grew;)
        {
            grew = false;
            foreach (Binding binding in state.Bindings)
            {
                if (!binding.Value.Refers || (binding.Slot is null && !IsReached(state.Objects[binding.Owner], stamp))) continue;
                AbstractObject target = state.Objects[binding.Value.Id];
                target.Stamps.Seen = stamp;
                if (binding.Value.Kind != ValueKind.Object || target.Stamps.Held == stamp) continue;
                target.Stamps.Held = stamp;
                grew |= target.Path is null;
                HoldContainers(target, stamp);
            }
        }

        return stamp;
    }

    // An item, a copy or a query stands for any of the items of its collection, so those are not lost while it is held.
    private static void HoldContainers(AbstractObject part, int stamp)
    {
        for (AbstractObject? inner = part; inner is not null; inner = inner.Whole)
        {
            if (inner.Container is { } collection) collection.Stamps = (stamp, stamp);
        }
    }

    private static bool IsReached(AbstractObject owner, int stamp) =>
        owner.Path is not null || owner.Stamps.Held == stamp || (owner.Parent is { } parent && IsReached(parent, stamp));

    // Work that nothing can await goes on using its items, and what is in an object from elsewhere stays there.
    private static bool MoveOutOfUnreachable(State state, int stamp)
    {
        List<Binding> stranded = state.Bindings.FindAll(binding =>
            binding is { Slot: null, Value.Refers: true } && !IsReached(state.Objects[binding.Owner], stamp));
        bool moved = false;
        foreach (Binding binding in stranded)
        {
            Resource? owner = state.Find(binding.Owner);
            if (owner is { Protocol: Protocol.Task } && binding.IsItem)
            {
                state.UseInBackground(binding);
            }
            else if (owner is not { IsContainer: true })
            {
                state.Remove(binding.Key);
                state.AddItem(Value.Object(binding.Owner), binding.Value, binding.Point);
            }
            else
            {
                continue;
            }

            moved = true;
        }

        return moved;
    }
}
