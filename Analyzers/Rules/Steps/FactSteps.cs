using AllocGen.Analyzers.Flow;

namespace AllocGen.Analyzers.Steps;

internal sealed class SetStep(Slot target, Value value) : Step(target)
{
    public override void Run(State state, Walker walker) => state[Target] = value;
}

internal sealed class CopyStep(Slot target, Slot source) : Step(target, source)
{
    public override bool IsPure => true;

    public override void Run(State state, Walker walker) => state[Target] = state[Source];
}

/// <summary>Copies a value only if something is known of it.</summary>
internal sealed class RecallStep(Slot slot, Slot source) : Step(Slot.None, source)
{
    public override void Run(State state, Walker walker)
    {
        if (state[Source].Kind == ValueKind.Range) state[slot] = state[Source];
    }
}

/// <summary>Computes from a number that is known exactly.</summary>
internal sealed class FoldStep(Slot target, Slot source, Func<int, int> fold) : Step(target, source)
{
    public override bool IsPure => true;

    public override void Run(State state, Walker walker) =>
        state[Target] = state[Source] is { Kind: ValueKind.Range, Low: >= 0 } value && value.Low == value.High ? Value.Of(fold(value.Low)) : default;
}

/// <summary>A call on the variable has returned, so it is not null.</summary>
internal sealed class NotNullStep(Slot variable) : Step(Slot.None)
{
    public override void Run(State state, Walker walker)
    {
        if (state[variable].Kind == ValueKind.Unknown) state[variable] = Value.NotNull;
    }
}

/// <summary>Forgets slots that an assignment or a call may have changed. The list is complete only once the whole function is lowered.</summary>
internal sealed class ForgetStep(List<Slot> slots) : Step(Slot.None)
{
    public override void Run(State state, Walker walker)
    {
        foreach (var slot in slots) state[slot] = default;
    }
}

/// <summary>Splits the path on a result that cannot be known.</summary>
internal sealed class ChooseStep(Slot target) : Step(target)
{
    public override void Run(State state, Walker walker)
    {
        walker.Fork(state)[Target] = Value.Of(false);
        state[Target] = Value.Of(true);
    }
}

/// <summary>Runs a step only on the paths where a call had the given result.</summary>
internal sealed class WhenStep(Slot result, bool expected, Step step) : Step(Slot.None, [result, .. step.Sources])
{
    public override void Run(State state, Walker walker)
    {
        if (state[Source].Truth == expected) step.Run(state, walker);
    }
}

internal sealed class StopStep() : Step(Slot.None)
{
    public override void Run(State state, Walker walker) => state.IsStopped = true;
}

/// <summary>Tests whether a slot lies in a range. If that is open and the step learns, the path splits and each part remembers its answer.</summary>
internal sealed class TestStep(Slot target, Slot source, Value range, bool learns) : Step(target, source)
{
    public override void Run(State state, Walker walker)
    {
        var value = state[Source];
        if (value.Refers)
        {
            state[Target] = Value.Of(range == Value.Null ? false : null);
            return;
        }

        if (value.Kind == ValueKind.Unknown) value = Source.Domain;
        var inside = Value.Between(Math.Max(value.Low, range.Low), Math.Min(value.High, range.High));
        if (inside.Low > inside.High || inside == value)
        {
            state[Target] = Value.Of(inside == value);
        }
        else if (learns)
        {
            if (value.Low < inside.Low) Learn(walker.Fork(state), Value.Between(value.Low, inside.Low - 1), false);
            if (inside.High < value.High) Learn(walker.Fork(state), Value.Between(inside.High + 1, value.High), false);
            Learn(state, inside, true);
        }
    }

    private void Learn(State state, Value value, bool outcome)
    {
        state[Source] = value;
        state[Target] = Value.Of(outcome);
    }
}

/// <summary>Combines two truth values, either of which may be unknown.</summary>
internal sealed class LogicStep(Slot target, Slot left, Slot right, Func<bool?, bool?, bool?> combine) : Step(target, left, right)
{
    public override void Run(State state, Walker walker) => state[Target] = Value.Of(combine(state[Source].Truth, state[Sources[1]].Truth));
}
