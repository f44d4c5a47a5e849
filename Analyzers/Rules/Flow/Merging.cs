namespace AllocGen.Analyzers.Flow;

/// <summary>The two ways to make one state of two: without loss where that is possible, and by forgetting where it is not.</summary>
internal static class Merging
{
    /// <summary>Whether every run that the second state stands for is also one of the first.</summary>
    public static bool Covers(State wide, State narrow)
    {
        if (wide.Bindings.Count > narrow.Bindings.Count || !SameResources(wide, narrow)) return false;
        foreach (var binding in wide.Bindings)
        {
            if (!binding.Value.Covers(narrow[binding.Slot])) return false;
        }

        foreach (var binding in narrow.Bindings)
        {
            if (binding.Value.Refers && wide[binding.Slot] != binding.Value) return false;
        }

        return true;
    }

    /// <summary>Widens a state to stand for another too, if they differ only in one flag or number, as after an <c>if</c> that changed nothing.</summary>
    public static bool TryUnite(State state, State other)
    {
        if (state.Bindings.Count != other.Bindings.Count || !SameResources(state, other)) return false;
        var differing = -1;
        for (var i = 0; i < state.Bindings.Count; i++)
        {
            if (state.Bindings[i].Slot.Index != other.Bindings[i].Slot.Index) return false;
            if (state.Bindings[i].Value == other.Bindings[i].Value) continue;
            if (differing >= 0) return false;
            differing = i;
        }

        if (differing < 0) return true;
        Value first = state.Bindings[differing].Value, second = other.Bindings[differing].Value;
        if (state.Bindings[differing].Slot.IsPinned || first.Refers || second.Refers || Math.Max(first.Low, second.Low) > Math.Min(first.High, second.High) + 1L) return false;
        state[state.Bindings[differing].Slot] = Value.Between(Math.Min(first.Low, second.Low), Math.Max(first.High, second.High));
        return true;
    }

    /// <summary>Drops from a state all that another disagrees on, so that nothing is reported about it. Returns whether there was any.</summary>
    public static bool KeepCommon(State state, State other)
    {
        var size = state.Bindings.Count + state.Resources.Count;
        var disputed = state.Resources.FindAll(resource => resource != other.Find(resource.Id));
        foreach (var binding in state.Bindings.Concat(other.Bindings).ToList())
        {
            if (state[binding.Slot] == other[binding.Slot]) continue;
            if (binding.Value.Kind == ValueKind.Resource && state.Find(binding.Value.Id) is { } resource) disputed.Add(resource);
            state[binding.Slot] = default;
        }

        foreach (var resource in disputed) state.Remove(resource);
        return state.Bindings.Count + state.Resources.Count != size;
    }

    private static bool SameResources(State first, State second)
    {
        if (first.Resources.Count != second.Resources.Count) return false;
        for (var i = 0; i < first.Resources.Count; i++)
        {
            if (first.Resources[i] != second.Resources[i]) return false;
        }

        return true;
    }
}
