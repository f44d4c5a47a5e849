namespace AllocGen.Analyzers.Dataflow;

/// <summary>What a path knows, and learns from tests, of the range in which a value lies.</summary>
internal static class Constraints
{
    public static Value RangeOf(this State state, Slot slot) =>
        state[slot].Kind == ValueKind.Unknown ? slot.Domain : state.RangeOf(state[slot]);

    public static Value RangeOf(this State state, Value value)
    {
        if (value.Kind == ValueKind.Range) return value;
        if (value.Kind == ValueKind.Unknown) return Value.Anything;
        if (value.Kind == ValueKind.View) return Value.Present;

        AbstractObject known = state.Objects[value.Id];
        Value range = state.Get(Binding.KeyOf(value.Id, Fact.Constraint))?.Value ?? known.Type.Domain;
        return state.Find(value.Id) switch
        {
            { Protocol: Protocol.Reference, Status: Status.Ended } => Value.Between(Math.Min(range.Low, Value.Dead.Low), Value.Dead.High),
            { Protocol: Protocol.Reference, Status: Status.Owned, IsCertain: true } => Value.Present,
            _ => range,
        };
    }

    /// <summary>Whether the path knows more of a value than its type says.</summary>
    public static bool IsKnown(this State state, Value value) =>
        value.Kind != ValueKind.Unknown
            && (value.Kind != ValueKind.Object || state.Knows(value.Id, Fact.Constraint) || state.Find(value.Id) is not null);

    public static void Refine(this State state, Slot slot, Value range)
    {
        if (state[slot].Refers) state.Refine(state[slot], range);
        else state[slot] = range;
    }

    public static void Refine(this State state, Value value, Value range)
    {
        if (value.Kind != ValueKind.Object) return;
        state.Objects[value.Id].TestedIn = state.Objects.CurrentBlock;
        if (range.Covers(state.RangeOf(value))) return;
        Resource? resource = state.Find(value.Id);
        if (resource is not null && range.IsAbsent && !resource.HasEnded)
        {
            // On this path there never was anything to end.
            state.RemoveRecord(value.Id);
            if (state.Objects[value.Id].Field is null) state.HistoryOf(value.Id).Events |= Events.Forgotten;
        }

        state.Put(new Binding(Binding.KeyOf(value.Id, Fact.Constraint), range, null, null));
    }

    /// <summary>Splits the path into the parts on which a slot lies in a range, below it and above it, and gives each its answer.</summary>
    /// <param name="state">The path.</param>
    /// <param name="current">What is known of the subject.</param>
    /// <param name="range">The range that is tested.</param>
    /// <param name="learn">Takes a part, the subject's range there and whether that is the one tested.</param>
    public static void Split(this State state, Value current, Value range, Action<State, Value, bool> learn)
    {
        Value inside = current.Intersect(range);
        if (inside.IsEmpty)
        {
            learn(state, current, false);
            return;
        }

        if (current.Low < inside.Low) learn(state.Fork(), Value.Between(current.Low, inside.Low - 1), false);
        if (inside.High < current.High) learn(state.Fork(), Value.Between(inside.High + 1, current.High), false);
        learn(state, inside, true);
    }
}
