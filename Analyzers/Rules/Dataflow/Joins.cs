namespace AllocGen.Analyzers.Dataflow;

/// <summary>The ways to make one state of two: without loss where that is possible, and by forgetting where it is not.</summary>
internal static class Joins
{
    /// <summary>Whether every run that the second state stands for is also one of the first.</summary>
    public static bool Covers(State wide, State narrow)
    {
        if (!HaveSameRecords(wide, narrow)) return false;
        foreach ((Binding? general, Binding? special) in new Differences(wide, narrow))
        {
            bool covers = (general, special) switch
            {
                (null, { IsField: false, Value: { } value }) => IsScalar(narrow, value),
                ({ IsField: true, Value.Kind: ValueKind.Unknown }, null) => wide.Objects.FieldAt(general.FieldNumber).Type.IsScalar,
                (not null, not null) => general.Value.Covers(special.Value),
                _ => false,
            };
            if (!covers) return false;
        }

        return true;
    }

    /// <summary>Widens a state to stand for another too, if they differ only in one flag or number, as after an empty <c>if</c>.</summary>
    public static bool TryUnite(State state, State other)
    {
        if (state.Bindings.Count != other.Bindings.Count || !HaveSameRecords(state, other)) return false;
        Differences differences = new(state, other);
        if (!differences.MoveNext()) return false;
        if (differences.Current is not ({ Value: { Kind: ValueKind.Range } first } own, { Value: { Kind: ValueKind.Range } second })
            || differences.MoveNext())
        {
            return false;
        }

        if (own.IsField || own.Slot?.IsPinned == true || Math.Max(first.Low, second.Low) > Math.Min(first.High, second.High) + 1L)
        {
            return false;
        }

        SetRange(state, own, first.Hull(second));
        return true;
    }

    /// <summary>Whether two states differ only in numbers, flags and objects that have no lifetime.</summary>
    public static bool HoldTheSame(State first, State second)
    {
        if (!HaveSameRecords(first, second)) return false;
        foreach ((Binding? one, Binding? other) in new Differences(first, second))
        {
            if (Matters(first, one) || Matters(second, other)) return false;
        }

        return true;
    }

    /// <summary>Drops from a state all that another disagrees on, so that nothing is reported about it.</summary>
    public static void Join(State state, State other)
    {
        List<(Binding? Own, Binding? Other)> differences = [.. new Differences(state, other)];
        List<Resource> disputed =
        [
            .. state.Resources.Where(resource => resource != other.Find(resource.Id)),
            .. other.Resources.Where(resource => state.Find(resource.Id) is null),
        ];
        var lost = new List<Value>();
        foreach ((Binding? own, Binding? theirs) in differences)
        {
            Binding either = own ?? theirs!;
            if (own?.Value.Kind == ValueKind.Range && theirs?.Value.Kind == ValueKind.Range)
            {
                SetRange(state, own, own.Value.Hull(theirs.Value));
            }
            else if (either.IsField)
            {
                state.Put(either.With(default));
            }
            else
            {
                state.Remove(either.Key);
            }

            lost.Add(own?.Value ?? default);
            lost.AddRange(other.Contents(theirs?.Value ?? default));
        }

        foreach (Value value in lost.Concat(disputed.Select(resource => resource.Value)))
        {
            if (!IsScalar(state, value)) state.Forget(value);
        }

        foreach (Resource resource in disputed) state.RemoveRecord(resource.Id);
    }

    private static bool IsScalar(State state, Value value) =>
        !value.Refers || (value.Kind == ValueKind.Object && state.Objects[value.Id].Type.IsScalar);

    private static bool Matters(State state, Binding? binding) =>
        binding is { Value: { Refers: true } value }
            && (state.Find(value.Id) is not null || state.Objects[value.Id].Type.Protocol != Protocol.None);

    private static void SetRange(State state, Binding binding, Value range)
    {
        if (binding.Slot is { } slot) state[slot] = range;
        else if (binding.IsFact && range.Covers(state.Objects[binding.Owner].Type.Domain)) state.Remove(binding.Key);
        else state.Put(binding.With(range));
    }

    private static bool HaveSameRecords(State first, State second)
    {
        if (first.Resources.Count != second.Resources.Count) return false;
        for (int i = 0; i < first.Resources.Count; i++)
        {
            if (first.Resources[i] != second.Resources[i]) return false;
        }

        return true;
    }
}
