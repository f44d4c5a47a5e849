using AllocGen.Analyzers.Flow;

namespace AllocGen.Analyzers.Steps;

/// <summary>Keeps only a counter's lower bound, so that a loop's second turn stands for all later ones.</summary>
internal sealed class IncrementStep(Slot counter) : Step(counter, counter)
{
    public override bool IsPure => true;

    public override void Run(State state, Walker walker) =>
        state[Target] = state[Source] is { Kind: ValueKind.Range, Low: >= -1 and < int.MaxValue and var low } ? Value.Between(low + 1, int.MaxValue) : default;
}

/// <summary>Keeps a counter's upper bound, and of the lower only how it stands to zero, which is what a countdown tests.</summary>
internal sealed class DecrementStep(Slot counter) : Step(counter, counter)
{
    public override bool IsPure => true;

    public override void Run(State state, Walker walker) => state[Target] = state[Source] is { Kind: ValueKind.Range, Low: >= 0 } value
        ? Value.Between(Math.Min(value.Low, 1) - 1, value.High == int.MaxValue ? value.High : value.High - 1)
        : default;
}

/// <summary>Decides whether one number is less than another from their ranges. If one is known exactly, the path may split on the other.</summary>
/// <param name="target">Receives the answer, if there is one.</param>
/// <param name="left">The number that may be less.</param>
/// <param name="right">The other number.</param>
/// <param name="presumed">The answer to take for granted instead of splitting.</param>
internal sealed class LessStep(Slot target, Slot left, Slot right, bool? presumed) : Step(target, left, right)
{
    public override void Run(State state, Walker walker)
    {
        Value first = RangeOf(state, left), second = RangeOf(state, right);
        if (first.High < second.Low || first.Low >= second.High)
        {
            state[Target] = Value.Of(first.High < second.Low);
        }
        else if (first.Low == first.High && right.Index > 0)
        {
            Split(state, walker, right, Value.Between(first.Low + 1, second.High), Value.Between(second.Low, first.Low));
        }
        else if (second.Low == second.High && left.Index > 0)
        {
            Split(state, walker, left, Value.Between(first.Low, second.Low - 1), Value.Between(second.Low, first.High));
        }
    }

    private static Value RangeOf(State state, Slot slot) => state[slot] is { Kind: ValueKind.Range } value ? value : slot.Domain;

    private void Split(State state, Walker walker, Slot subject, Value whenLess, Value otherwise)
    {
        if (presumed is null) Learn(walker.Fork(state), false);
        Learn(state, presumed ?? true);

        void Learn(State path, bool isLess)
        {
            path[subject] = isLess ? whenLess : otherwise;
            path[Target] = Value.Of(isLess);
        }
    }
}
